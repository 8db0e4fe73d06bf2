package dev.switchboard.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Runs the main workload on this build and on another jar, each with servers of its own. */
@EnabledIfSystemProperty(named = "other.jar", matches = ".+")
class ComparisonBenchmark {
  private static final Workload WORKLOAD = Workload.whatsApp("whatsapp", Rig.SENDERS, 1);

  private record Sample(double rate, double nodeMicros) {}

  @Test
  void alternatingRuns() throws IOException {
    Rig ours = new Rig();
    Rig other = new Rig(Path.of(System.getProperty("other.jar")).toAbsolutePath(), Map.of());
    ours.warmUp("this build", WORKLOAD);
    other.warmUp("the other jar", WORKLOAD);
    List<Double> ratios = new ArrayList<>();
    for (int pair = 0; pair < Integer.getInteger("pairs", 7); pair++) {
      // The two take turns at going first, so that a drift of the machine favours neither.
      boolean oursFirst = pair % 2 == 0;
      Sample first = sample(oursFirst ? ours : other);
      Sample second = sample(oursFirst ? other : ours);
      Sample mine = oursFirst ? first : second;
      Sample theirs = oursFirst ? second : first;
      ratios.add(mine.rate() / theirs.rate());
      System.out.printf(
          Locale.ROOT,
          "   this build %,.0f/s (%.0f us in the node), the other jar %,.0f/s (%.0f us)%n",
          mine.rate(),
          mine.nodeMicros(),
          theirs.rate(),
          theirs.nodeMicros());
    }
    ratios.sort(null);
    int last = ratios.size() - 1;
    System.out.printf(
        Locale.ROOT,
        "this build / the other jar: median %.3f, pairs from %.2f to %.2f%n",
        (ratios.get(last / 2) + ratios.get((last + 1) / 2)) / 2,
        ratios.get(0),
        ratios.get(last));
  }

  private static Sample sample(Rig rig) throws IOException {
    rig.seed.emptyLog();
    Duration before = processorTime(rig);
    Rig.Run run = rig.saturate(WORKLOAD, Rig.RUN);
    long nanos = processorTime(rig).minus(before).toNanos();
    return new Sample(run.rate(), nanos / 1e3 / run.statuses().get(200));
  }

  private static Duration processorTime(Rig rig) {
    return rig.node.handle().info().totalCpuDuration().orElseThrow();
  }
}
