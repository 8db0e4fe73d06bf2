package dev.switchboard.harness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.platform.concurrent.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/**
 * Clients that post messages without a pause until they are stopped, and remember which got a 200.
 */
public final class Traffic {
  private static final int CLIENTS = 12;
  private static final int SENDERS = 30;

  private final Set<String> accepted = ConcurrentHashMap.newKeySet();
  private final List<Thread> clients = new ArrayList<>();
  private volatile boolean stopped;
  private volatile Duration rest = Duration.ZERO;

  /** Spreads the clients over these handles, which are one profile on one or more nodes. */
  public Traffic(WhatsAppNumber... nodes) {
    for (int i = 0; i < CLIENTS; i++) {
      WhatsAppNumber node = nodes[i % nodes.length];
      Random random = new Random(i);
      Thread client = Threads.named("traffic").newThread(() -> post(node, random));
      clients.add(client);
      client.start();
    }
  }

  public void awaitMore(int messages) {
    int goal = accepted.size() + messages;
    Wait.until(goal + " accepted messages", () -> accepted.size() >= goal);
  }

  /** Makes each client pause between messages, to leave processor time for something else. */
  public void rest(Duration pause) {
    rest = pause;
  }

  public void stop() throws InterruptedException {
    stopped = true;
    for (Thread client : clients) {
      client.join();
    }
  }

  /**
   * For the records of one topic as they were consumed: every accepted message is there, a repeat
   * is the same record, and each conversation first appears in unbroken sequence.
   */
  public void check(List<Published> consumed) {
    Map<String, Published> firstAppearances = new LinkedHashMap<>();
    for (Published record : consumed) {
      assertThat(firstAppearances.computeIfAbsent(record.at("/id"), id -> record).value())
          .isEqualTo(record.value());
    }
    Set<String> texts = new HashSet<>();
    Map<String, Long> lastSequence = new HashMap<>();
    for (Published record : firstAppearances.values()) {
      assertThat(texts.add(record.message().path("text").asText()))
          .as("published under one id")
          .isTrue();
      assertThat(record.sequence())
          .isEqualTo(lastSequence.merge(record.message().path("peer").asText(), 1L, Long::sum));
    }
    assertThat(accepted).isNotEmpty().allMatch(texts::contains);
  }

  private void post(WhatsAppNumber node, Random random) {
    while (!stopped) {
      LockSupport.parkNanos(rest.toNanos());
      String text = Meta.newId();
      try {
        if (node.postValue(
                    Meta.list("messages", Meta.text("2784000" + random.nextInt(SENDERS), text)))
                .status()
            == 200) {
          accepted.add(text);
        }
      } catch (CompletionException nodeIsGone) {
        return;
      }
    }
  }
}
