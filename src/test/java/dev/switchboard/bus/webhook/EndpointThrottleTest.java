package dev.switchboard.bus.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EndpointThrottleTest {
  private final AtomicLong clock = new AtomicLong();
  private final EndpointThrottle throttle = new EndpointThrottle(32, clock::get);
  private final UUID url = UUID.randomUUID();

  private long admitted(UUID to) {
    EndpointBulkheads bulkheads = new EndpointBulkheads(32, throttle, List.of());
    return IntStream.range(0, 100)
        .filter(i -> bulkheads.admit(new EndpointBulkheads.Demand(to, to, 1)))
        .count();
  }

  @Test
  void eachSignOfOverloadHalvesTheCallsToThatUrlAlone() {
    List.of(429, 500, 502, 404, 504).forEach(status -> throttle.answered(url, status));

    assertThat(admitted(url)).isEqualTo(4);
    assertThat(admitted(UUID.randomUUID())).isEqualTo(32);
  }

  @Test
  void oneCallAlwaysRemainsAndSuccessesRestoreTheRest() {
    IntStream.range(0, 20).forEach(i -> throttle.answered(url, 429));
    assertThat(admitted(url)).isEqualTo(1);
    throttle.answered(url, 204);
    assertThat(admitted(url)).isEqualTo(2);
    IntStream.range(0, 50).forEach(i -> throttle.answered(url, 200));
    assertThat(admitted(url)).isEqualTo(32);
  }

  @Test
  void anOldOverloadIsForgotten() {
    throttle.answered(url, 429);
    throttle.forgetOld();
    assertThat(admitted(url)).isEqualTo(16);
    clock.addAndGet(EndpointThrottle.FORGET_AFTER.toNanos() + 1);
    throttle.forgetOld();
    assertThat(admitted(url)).isEqualTo(32);
  }
}
