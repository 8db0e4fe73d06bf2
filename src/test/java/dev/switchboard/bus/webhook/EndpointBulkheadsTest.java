package dev.switchboard.bus.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.message.Fingerprint;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EndpointBulkheadsTest {
  private final EndpointBulkheads bulkheads =
      new EndpointBulkheads(32, new EndpointThrottle(32, () -> 0), List.of());

  private long admitted(String server, int urls, int callsEach, long characters) {
    return IntStream.range(0, urls * callsEach)
        .filter(
            i ->
                bulkheads.admit(
                    new EndpointBulkheads.Demand(
                        Fingerprint.of(server),
                        Fingerprint.of(server + "/" + i % urls),
                        characters)))
        .count();
  }

  @Test
  void manyHangingServersLeaveACallForAnother() {
    assertThat(IntStream.range(0, 300).mapToLong(i -> admitted("dead" + i, 40, 32, 500)).sum())
        .isEqualTo(4 * 128 + 296);
    assertThat(admitted("healthy", 1, 5, 500)).isOne();
  }

  @Test
  void largeEventsAreBoundedByTheirSizeAndLeaveRoomForAnother() {
    assertThat(admitted("dead", 1, 32, 900_000)).isEqualTo(5);
    assertThat(admitted("also dead", 40, 32, 900_000)).isEqualTo(19);
    assertThat(admitted("healthy", 1, 32, 500)).isEqualTo(32);
    assertThat(IntStream.range(0, 300).mapToLong(i -> admitted("more" + i, 1, 32, 900_000)).sum())
        .isEqualTo(32);
  }
}
