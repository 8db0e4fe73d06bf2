package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.profile.Profile;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The items of one request, on their way to a commit. They go into one transaction together. */
public final class Submission {
  /** Past this the provider has given up on the answer, or is about to. */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private static final Duration BEFORE_QUEUEING = Duration.ofMillis(300);
  private static final Duration WAIT_FOR_SEND = Duration.ofSeconds(5);

  final List<InboundItem> items;
  final List<ParsedItem.InConversation> readings = new ArrayList<>(1);
  final List<Profile<?>> profiles = new ArrayList<>(1);
  final @Nullable Retried retried;
  final @Nullable Trace trace;
  final long bytes;
  final CompletableFuture<IntakeResult> receipt = new CompletableFuture<>();
  private final long arrivedAt = System.nanoTime();

  /** The parked entry that a submission replaces. Its first item takes over the id. */
  public record Retried(UUID id, Instant receivedAt, UUID dedupeKey) {}

  public Submission(
      List<Profile<?>> readUnder,
      List<InboundItem> items,
      @Nullable Retried retried,
      @Nullable Trace trace) {
    this.trace = trace;
    this.items = items;
    this.retried = retried;
    profiles.addAll(readUnder);
    long size = 0;
    for (InboundItem item : items) {
      size += item.weight();
      if (item.reading() instanceof ParsedItem.InConversation reading) {
        readings.add(reading);
      }
      if (profiles.stream().noneMatch(known -> known.version() == item.profile().version())) {
        profiles.add(item.profile());
      }
    }
    this.bytes = size;
  }

  /** The parked entry's own key does not make its retry a duplicate. */
  List<UUID> dedupeKeys(InboundItem item) {
    Retried parked = retried;
    return parked == null
        ? item.dedupeKeys()
        : item.dedupeKeys().stream().filter(key -> !key.equals(parked.dedupeKey())).toList();
  }

  /** For one that quotes a message whose id the provider has not told yet. */
  boolean giveUpOnSend() {
    boolean overdue = isOlderThan(WAIT_FOR_SEND);
    if (overdue) {
      receipt.completeExceptionally(
          RequestException.unavailable(
              "A reply may quote a message that is still being sent. Send it again."));
    }
    return overdue;
  }

  /** Each attempt needs all its conversations at once, so a large one can be unlucky for ever. */
  boolean hasWaitedLong() {
    return readings.size() > 1 && isOlderThan(BEFORE_QUEUEING);
  }

  boolean giveUpIfOverdue() {
    boolean overdue = isOlderThan(PATIENCE);
    if (overdue) {
      receipt.completeExceptionally(
          RequestException.unavailable("The request could not be stored in time. Send it again."));
    }
    return overdue;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  void answerWith(CompletableFuture<IntakeResult> result) {
    result.whenComplete(
        (value, failure) -> {
          if (failure == null) {
            receipt.complete(value);
          } else {
            receipt.completeExceptionally(failure);
          }
        });
  }

  private boolean isOlderThan(Duration age) {
    return System.nanoTime() - arrivedAt > age.toNanos();
  }
}
