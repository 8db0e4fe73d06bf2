package dev.switchboard.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** Calls the nodes as a provider does through a load balancer, and retries until one accepts. */
final class Caller {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);
  private static final Duration SHUNNED = Duration.ofMillis(500);
  private static final Duration GIVE_UP = Duration.ofSeconds(80);

  private final List<Http> nodes;
  private final AtomicLongArray failedAt;
  private final AtomicInteger retries = new AtomicInteger();

  Caller(List<Http> nodes) {
    this.nodes = nodes;
    this.failedAt = new AtomicLongArray(nodes.size());
  }

  int retries() {
    return retries.get();
  }

  /** The request is made anew for each attempt. Any answer but success or 503 is a failure. */
  Http.Answer insist(Random random, Function<Http, HttpRequest.Builder> request) {
    long deadline = System.nanoTime() + GIVE_UP.toNanos();
    while (true) {
      int node = random.nextInt(nodes.size());
      for (int tried = 0;
          tried < nodes.size() && System.nanoTime() - failedAt.get(node) < SHUNNED.toNanos();
          tried++) {
        node = (node + 1) % nodes.size();
      }
      // Some calls time out at about the time of the commit, so that their answer is lost.
      boolean hangsUpEarly = random.nextInt(25) == 0;
      Duration timeout = hangsUpEarly ? Duration.ofMillis(2 + random.nextInt(30)) : TIMEOUT;
      Optional<Http.Answer> answer =
          Http.sendAsync(request.apply(nodes.get(node)).timeout(timeout))
              .handle((got, failure) -> Optional.ofNullable(got))
              .join();
      if (answer.isPresent() && answer.get().status() != 503) {
        assertThat(answer.get().status()).as(answer.get()::text).isIn(200, 201, 202);
        return answer.get();
      }
      assertThat(System.nanoTime() - deadline)
          .as("no node has said yes for " + GIVE_UP)
          .isNegative();
      retries.incrementAndGet();
      if (!hangsUpEarly) {
        failedAt.set(node, System.nanoTime());
        LockSupport.parkNanos(Duration.ofMillis(50 + random.nextInt(400)).toNanos());
      }
    }
  }
}
