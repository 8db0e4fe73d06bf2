package dev.switchboard.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.faults.Checker.Breach;
import dev.switchboard.faults.Cluster.Fault;
import dev.switchboard.harness.Consumed;
import dev.switchboard.platform.concurrent.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.function.ThrowingConsumer;

/**
 * The fault suite; {@code -Dseeds=1-20} runs a range. Every seed injects every fault once. It fixes
 * their order, gaps and lengths and what the customers do, but not how threads interleave.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FaultDrill {
  private static final int NODES = 3;
  private static final int MESSAGES_BETWEEN_FAULTS = 50;
  private static final Map<String, Long> totals = new LinkedHashMap<>();
  private static final Map<String, Long> sendingTotals = new TreeMap<>();

  private static Cluster cluster;

  @BeforeAll
  static void start() {
    cluster = new Cluster(NODES);
  }

  @AfterAll
  static void stop() throws IOException {
    System.out.println("Faults of servers, in all: " + totals);
    System.out.println("Faults of providers, in all: " + sendingTotals);
    cluster.close();
  }

  /** This comes first, because its checker reads every record on the topics. */
  @TestFactory
  @Order(1)
  Stream<DynamicTest> whenServersFail() {
    Consumed kafka = new Consumed(cluster.kafka.forTests(), cluster::postgres);
    return forEachSeed(seed -> run(seed, kafka)).onClose(kafka::close);
  }

  @TestFactory
  Stream<DynamicTest> whenProvidersFail() {
    return forEachSeed(
        seed -> {
          try (SendingRun run = new SendingRun(cluster, seed)) {
            Map<String, Long> figures = run.run();
            System.out.println("Seed " + seed + ": " + figures);
            figures.forEach((what, count) -> sendingTotals.merge(what, count, Long::sum));
          }
          cluster.expectEveryNodeAlive();
        });
  }

  private static Stream<DynamicTest> forEachSeed(ThrowingConsumer<Long> test) {
    String[] range = System.getProperty("seeds", "1").split("-", 2);
    LongStream seeds =
        LongStream.rangeClosed(Long.parseLong(range[0]), Long.parseLong(range[range.length - 1]));
    return DynamicTest.stream(seeds.boxed(), seed -> "seed " + seed, test);
  }

  private static void run(long seed, Consumed kafka) throws Exception {
    long began = System.nanoTime();
    Random random = new Random(new java.util.SplittableRandom(seed).nextLong());
    List<Fault> faults = new ArrayList<>(List.of(Fault.values()));
    Collections.shuffle(faults, random);
    System.out.println("Seed " + seed + ": " + faults);
    ExecutorService saboteurs = Executors.newCachedThreadPool(Threads.named("fault"));
    try (Customers customers = new Customers(cluster.doors(), seed)) {
      customers.slowDownWhile(cluster::isStartingAJvm);
      List<Future<?>> repairs = new ArrayList<>();
      for (Fault fault : faults) {
        customers.awaitMore(MESSAGES_BETWEEN_FAULTS);
        Thread.sleep(random.nextInt(1_500));
        Random own = new Random(random.nextLong());
        repairs.add(
            saboteurs.submit(
                () -> {
                  cluster.suffer(fault, own);
                  return fault;
                }));
      }
      for (Future<?> repair : repairs) {
        repair.get();
      }
      customers.awaitMore(5 * MESSAGES_BETWEEN_FAULTS);

      History history = customers.finish(kafka, cluster.postgres());
      Checker.Verdict verdict = Checker.check(history);
      Map<String, Long> figures = figures(history, verdict);
      figures.put("retries", (long) customers.retries());
      figures.put("seconds", Duration.ofNanos(System.nanoTime() - began).toSeconds());
      figures.forEach((what, count) -> totals.merge(what, count, Long::sum));
      System.out.println("Seed " + seed + ": " + figures);
      assertThat(verdict.violations().stream().limit(30)).isEmpty();
      cluster.expectEveryNodeAlive();
      // Only a call that a fault interrupts may end as unknown, and a person has one call at a
      // time.
      assertThat(figures.get("unknown sends")).isLessThan(figures.get("sends") / 4);
    } finally {
      saboteurs.shutdown();
      saboteurs.awaitTermination(2, TimeUnit.MINUTES);
      kafka.forget();
    }
  }

  private static Map<String, Long> figures(History history, Checker.Verdict verdict) {
    Map<String, Long> figures = new LinkedHashMap<>();
    figures.put("faults", (long) Fault.values().length);
    figures.put("messages", (long) history.accepted().size());
    history.promises().stream()
        .filter(History.Promise::confirmed)
        .map(History.Promise::kind)
        .sorted()
        .forEach(kind -> figures.merge(kind.name().toLowerCase(Locale.ROOT), 1L, Long::sum));
    figures.put("sends", (long) history.sends().size());
    figures.put(
        "unknown sends",
        history.records().stream()
            .filter(record -> record.at("/status/value").equals("unknown"))
            .map(record -> record.at("/id"))
            .distinct()
            .count());
    figures.put("records", (long) history.records().size());
    figures.put("repeated", (long) verdict.repeats());
    figures.put("lost", verdict.count(Breach.LOST));
    figures.put("out of order", verdict.count(Breach.OUT_OF_ORDER));
    figures.put("violations", (long) verdict.violations().size());
    return figures;
  }
}
