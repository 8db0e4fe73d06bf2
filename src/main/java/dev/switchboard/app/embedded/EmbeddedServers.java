package dev.switchboard.app.embedded;

import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.app.startup.Ports;
import dev.switchboard.app.startup.StartupFailure;
import dev.switchboard.platform.concurrent.Threads;
import java.nio.file.Path;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Starts PostgreSQL and Kafka unless the user has named them, and points the settings at them. */
public final class EmbeddedServers {
  private static final String KAFKA_PORT = "switchboard.embedded-kafka-port";

  private final EarlyConfig settings;
  private final boolean embedsPostgres;
  private final boolean embedsKafka;
  private final Deque<AutoCloseable> running = new ConcurrentLinkedDeque<>();
  private @Nullable DataFolder data;

  public EmbeddedServers(EarlyConfig settings) {
    this.settings = settings;
    this.embedsPostgres = settings.find(EarlyConfig.JDBC_URL).isEmpty();
    this.embedsKafka = settings.find(EarlyConfig.KAFKA).isEmpty();
  }

  public boolean embedsPostgres() {
    return embedsPostgres;
  }

  /** Locks the data folder, and supplies the keys and the host if the user has set none. */
  public void prepare() {
    if (!embedsPostgres && !embedsKafka) {
      return;
    }
    ClassLoader classes = Thread.currentThread().getContextClassLoader();
    if (classes.getResource("kafka/server/KafkaRaftServer.class") == null) {
      throw new StartupFailure(
          "This build has no embedded servers; set QUARKUS_DATASOURCE_JDBC_URL and"
              + " KAFKA_BOOTSTRAP_SERVERS.");
    }
    DataFolder folder = dataFolder();
    setDefault(EarlyConfig.HTTP_HOST, () -> Ports.LOOPBACK);
    if (embedsPostgres) {
      setDefault(EarlyConfig.API_KEY, () -> folder.secret("api-key"));
      setDefault(EarlyConfig.SECRET_KEY, () -> folder.secret("secret-key"));
    }
  }

  public void start(Consumer<String> progress) {
    int kafkaPort =
        embedsKafka
            ? Ports.requireFree(
                Ports.LOOPBACK, settings.port(KAFKA_PORT), EarlyConfig.variable(KAFKA_PORT))
            : 0;
    CompletableFuture<Void> postgres =
        embedsPostgres ? startPostgres(progress) : CompletableFuture.completedFuture(null);
    if (embedsKafka) {
      EmbeddedKafka kafka = new EmbeddedKafka(dataFolder(), kafkaPort);
      running.push(kafka);
      progress.accept("Starting Kafka on " + kafka.address());
      kafka.start();
      settings.set(EarlyConfig.KAFKA, kafka.address());
    }
    postgres.join();
  }

  public synchronized DataFolder dataFolder() {
    if (data == null) {
      data = DataFolder.claim(Path.of(settings.get("switchboard.data-dir")));
      running.push(data);
    }
    return data;
  }

  public void stop(Consumer<String> errors) {
    for (AutoCloseable next = running.poll(); next != null; next = running.poll()) {
      try {
        next.close();
      } catch (Exception e) {
        errors.accept("An embedded server did not stop cleanly: " + StartupFailure.describe(e));
      }
    }
  }

  private CompletableFuture<Void> startPostgres(Consumer<String> progress) {
    EmbeddedPostgres postgres = new EmbeddedPostgres(dataFolder(), Ports.free());
    running.push(postgres);
    settings.set(EarlyConfig.JDBC_URL, postgres.jdbcUrl());
    settings.set(EarlyConfig.DATABASE_USER, EmbeddedPostgres.USER);
    settings.set(EarlyConfig.DATABASE_PASSWORD, postgres.password());
    progress.accept(
        "Starting PostgreSQL in " + Path.of(settings.get("switchboard.data-dir"), "postgres"));
    return CompletableFuture.runAsync(
        postgres::start, task -> Threads.named("postgres-start").newThread(task).start());
  }

  private void setDefault(String name, Supplier<String> value) {
    if (settings.find(name).isEmpty()) {
      settings.set(name, value.get());
    }
  }
}
