package dev.switchboard.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Wait;
import java.io.IOException;
import java.time.Duration;

/** The intake while retention works off a million messages that have expired at once. */
record ExpiredLog(Rig rig) {
  private static final int MESSAGES = 1_000_000;
  private static final int RATE = 1_000;

  void measure(Workload workload) throws IOException {
    rig.seed.emptyLog();
    Rig.Run top = rig.saturate(workload, Rig.RUN);
    Rig.Run steady = rig.run(workload, 1, Rig.CONNECTIONS, RATE, Rig.RUN);
    rig.seed.expiredMessages(MESSAGES);
    double start = removed();
    Wait.withTimeout().atMost(Duration.ofMinutes(2)).until(() -> removed() > start);

    double before = removed();
    long began = System.nanoTime();
    Rig.Run steadyBeside = rig.run(workload, 1, Rig.CONNECTIONS, RATE, Rig.RUN);
    double steadyPace = (removed() - before) * 1e9 / (System.nanoTime() - began);
    before = removed();
    began = System.nanoTime();
    Rig.Run topBeside = rig.saturate(workload, Rig.RUN);
    double topPace = (removed() - before) * 1e9 / (System.nanoTime() - began);

    Rig.report("at a fixed rate, with nothing expired", steady);
    Rig.report("   while %.0f a second are removed".formatted(steadyPace), steadyBeside);
    Rig.report("at the top rate, with nothing expired", top);
    Rig.report("   while %.0f a second are removed".formatted(topPace), topBeside);
    Rig.ratio("   of the rate with nothing expired", topBeside, top);
    assertThat(steadyBeside.statuses()).containsOnlyKeys(200);
    if (removed() - start >= MESSAGES) {
      System.out.println("   Retention finished early; use a smaller -Dseconds.");
    }
    rig.seed.emptyLog();
  }

  private double removed() {
    return rig.node.http().metric("switchboard_expired_total{kind=\"messages\"");
  }
}
