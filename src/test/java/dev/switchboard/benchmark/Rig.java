package dev.switchboard.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Servers;
import dev.switchboard.harness.Wait;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;

/** The servers, the node, the load and the consumer of one benchmark run. */
final class Rig {
  static final int CONNECTIONS = 64;
  static final int SENDERS = 100_000;
  static final Duration RUN = Duration.ofSeconds(Long.getLong("seconds", 10));

  private static final Duration WARM_UP = Duration.ofSeconds(4);
  private static final int MOST_WARM_UPS = Integer.getInteger("warmups", 30);
  private static final int LEVEL_RUNS = 4;

  final Servers servers = new Servers(List.of("-XX:+UseParallelGC"));
  final Seed seed = new Seed(servers.postgres());
  final Node node;
  final Tally tally;

  /** Messages a second that reached the consumer while the load ran. */
  record Run(double rate, Histogram answerTimes, Map<Integer, Long> statuses) {}

  Rig() throws IOException {
    this(Map.of());
  }

  Rig(Map<String, String> moreSettings) throws IOException {
    this(Node.JAR, moreSettings);
  }

  Rig(Path jar, Map<String, String> moreSettings) throws IOException {
    if (Boolean.getBoolean("profile")) {
      servers
          .postgres()
          .execute("alter system set shared_preload_libraries = 'pg_stat_statements'");
      servers.stopPostgres();
      servers.startPostgres();
      servers
          .postgres()
          .execute("create schema stats; create extension pg_stat_statements schema stats");
    }
    Map<String, String> settings = servers.settings();
    settings.put("QUARKUS_DATASOURCE_JDBC_MAX_SIZE", "40");
    settings.putAll(moreSettings);
    List<String> options =
        Pattern.compile(" ")
            .splitAsStream(System.getProperty("node.options", ""))
            .filter(option -> !option.isEmpty())
            .toList();
    node =
        Scratch.closeAtExit(Node.launch(List.of(), options, jar, Scratch.folder(), settings))
            .ready();
    node.http()
        .put(
            "/profiles/whatsapp/" + Workload.PROFILE,
            "{'phone_number_id':'1','app_secret':'"
                + Workload.SECRET
                + "','verify_token':'unused'}")
        .expect(201);
    seed.stubSessions("whatsapp", 0, SENDERS);
    tally = Scratch.closeAtExit(new Tally(node.kafka()));
    if (!Boolean.getBoolean("flush")) {
      useKafkasDefaultFlush();
    }
  }

  /** Runs until the JIT compiler is done, which is when several runs in a row are no faster. */
  void warmUp(String what, Workload workload) throws IOException {
    List<Long> rates = new ArrayList<>();
    double best = 0;
    for (int level = 0; level < LEVEL_RUNS && rates.size() < MOST_WARM_UPS; ) {
      double rate = saturate(workload, WARM_UP).rate();
      level = rate > best * 1.03 ? 0 : level + 1;
      best = Math.max(best, rate);
      rates.add(Math.round(rate));
      // Few connections make many small batches, so the code that runs once a batch gets hot too.
      run(workload, 1, 2, 0, WARM_UP.dividedBy(2));
      awaitIdleNode();
    }
    System.out.println("   warming up " + what + ": " + rates);
  }

  /** Under full load the compiler hardly gets a core, so it is given the time to catch up. */
  private void awaitIdleNode() {
    AtomicReference<Duration> used = new AtomicReference<>(Duration.ZERO);
    Wait.withTimeout()
        .pollInterval(Duration.ofMillis(300))
        .until(
            () -> {
              Duration now = node.handle().info().totalCpuDuration().orElseThrow();
              return now.minus(used.getAndSet(now)).toMillis() < 150;
            });
  }

  /**
   * A cluster relies on replicas, not on flushing every write, and a flush would hold the ceiling
   * down.
   */
  private void useKafkasDefaultFlush() {
    ConfigResource cluster = new ConfigResource(ConfigResource.Type.BROKER, "");
    AlterConfigOp never =
        new AlterConfigOp(
            new ConfigEntry("log.flush.interval.messages", Long.toString(Long.MAX_VALUE)),
            AlterConfigOp.OpType.SET);
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", node.kafka()))) {
      admin
          .incrementalAlterConfigs(Map.of(cluster, List.of(never)))
          .all()
          .toCompletionStage()
          .toCompletableFuture()
          .join();
    }
  }

  Run saturate(Workload workload, Duration length) throws IOException {
    Run run = run(workload, 1, CONNECTIONS, 0, length);
    assertThat(run.statuses()).containsOnlyKeys(200);
    return run;
  }

  /** Returns when every message that got a 200 has been read, so the next run starts clean. */
  Run run(Workload workload, int itemsPerRequest, int connections, int perSecond, Duration length)
      throws IOException {
    long before = tally.messages();
    long start = System.nanoTime();
    Load load = Load.run(node.port, workload, connections, perSecond, length);
    double rate = (tally.messages() - before) * 1e9 / (System.nanoTime() - start);
    long accepted = load.statuses.getOrDefault(200, 0L) * itemsPerRequest;
    Wait.until("every accepted message on Kafka", () -> tally.messages() - before >= accepted);
    return new Run(rate, load.answerTimes, load.statuses);
  }

  /**
   * Runs the workloads in rotation three times, so that drift affects all alike. Returns the
   * medians.
   */
  List<Run> medians(Runnable beforeEach, Workload... workloads) throws IOException {
    List<List<Run>> runs =
        Stream.<List<Run>>generate(ArrayList::new).limit(workloads.length).toList();
    for (int turn = 0; turn < 3; turn++) {
      for (int i = 0; i < workloads.length; i++) {
        beforeEach.run();
        runs.get(i).add(saturate(workloads[i], RUN));
      }
    }
    runs.forEach(
        turns ->
            System.out.println(
                "   runs: " + turns.stream().map(run -> Math.round(run.rate())).toList()));
    return runs.stream()
        .map(turns -> turns.stream().sorted(Comparator.comparingDouble(Run::rate)).toList().get(1))
        .toList();
  }

  static void report(String what, Run run) {
    System.out.printf(
        Locale.ROOT,
        "%-44s %,7.0f messages/s   answers: %s%n",
        what,
        run.rate(),
        percentiles(run.answerTimes()));
  }

  static void ratio(String what, Run run, Run base) {
    System.out.printf(Locale.ROOT, "%-44s %7.2f%n", what, run.rate() / base.rate());
  }

  static String percentiles(Histogram micros) {
    return String.format(
        Locale.ROOT,
        "median %.1f ms, 99th %.1f ms",
        micros.getValueAtPercentile(50) / 1e3,
        micros.getValueAtPercentile(99) / 1e3);
  }
}
