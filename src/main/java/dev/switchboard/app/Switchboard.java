package dev.switchboard.app;

import dev.switchboard.app.demo.Demo;
import dev.switchboard.app.demo.TopicReader;
import dev.switchboard.app.embedded.EmbeddedServers;
import dev.switchboard.app.startup.DatabaseCheck;
import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.app.startup.KafkaLogin;
import dev.switchboard.app.startup.Ports;
import dev.switchboard.app.startup.Preflight;
import dev.switchboard.app.startup.StartupFailure;
import dev.switchboard.app.startup.StartupLog;
import io.quarkus.bootstrap.logging.InitialConfigurator;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Handler;
import org.jspecify.annotations.Nullable;

/** The entry point: checks the settings, starts what is embedded, then serves. */
@QuarkusMain
public final class Switchboard {
  private static final String USAGE =
      """
      Usage: java -jar quarkus-run.jar [option]
        (none)      serve
        --demo      play a short conversation, then keep serving
        --consume   print the records on Switchboard's topics as they come, and start no server
        --help      show this
      Settings are environment variables; docs/settings.md lists them.\
      """;

  /** Quarkus instantiates {@link Serving} itself, so its task is passed in a static field. */
  private static Runnable whenServing = () -> {};

  private static Consumer<String> errors = System.err::println;

  private Switchboard() {}

  public static void main(String... arguments) {
    try {
      switch (String.join(" ", arguments)) {
        case "" -> serve(false);
        case "--demo" -> serve(true);
        case "--consume" -> consume();
        case "--help", "-h" -> System.out.println(USAGE);
        default ->
            throw new StartupFailure(
                "The options are --demo, --consume and --help, one at a time.");
      }
    } catch (RuntimeException e) {
      exit(1, e);
    }
  }

  private static void consume() {
    EarlyConfig settings = new EarlyConfig();
    KafkaLogin.prepare(settings, new StartupLog(settings));
    TopicReader.printForever(settings, System.out);
  }

  private static void serve(boolean withDemo) {
    EarlyConfig settings = new EarlyConfig();
    StartupLog log = new StartupLog(settings);
    errors = log::error;
    EmbeddedServers embedded = new EmbeddedServers(settings);
    Semaphore quarkusStopped = new Semaphore(1);
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> stop(embedded, quarkusStopped), "stop-embedded"));

    Preflight.checkFormats(settings);
    embedded.prepare();
    Preflight.checkKeys(settings, log);
    String host = settings.find(EarlyConfig.HTTP_HOST).orElse("0.0.0.0");
    int port = Ports.requireFree(host, settings.port(EarlyConfig.HTTP_PORT), "QUARKUS_HTTP_PORT");
    settings.set(EarlyConfig.HTTP_PORT, port);
    if (!embedded.embedsPostgres()) {
      DatabaseCheck.run(settings, log);
    }
    KafkaLogin.prepare(settings, log);
    String demoSecret = withDemo ? embedded.dataFolder().secret(Demo.SECRET_FILE) : "";
    embedded.start(log::info);

    log.info("Starting the router");
    String url = "http://" + hostInUrl(host) + ":" + port;
    whenServing =
        () -> {
          log.info("Switchboard is ready at " + url);
          if (withDemo) {
            Demo.play(settings, url, demoSecret, System.out);
          }
        };
    quarkusStopped.acquireUninterruptibly();
    Quarkus.run(
        Serving.class,
        (status, failure) -> {
          quarkusStopped.release();
          exit(status, failure);
        });
  }

  private static String hostInUrl(String host) {
    return host.equals("0.0.0.0") ? Ports.LOOPBACK : host.contains(":") ? "[" + host + "]" : host;
  }

  /** Waits for Quarkus to finish its requests, and then stops the servers that they use. */
  private static void stop(EmbeddedServers embedded, Semaphore quarkusStopped) {
    try {
      if (!quarkusStopped.tryAcquire(45, TimeUnit.SECONDS)) {
        errors.accept("The router did not stop in time; stopping the embedded servers under it.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    embedded.stop(errors);
  }

  private static void exit(int status, @Nullable Throwable failure) {
    if (failure != null) {
      errors.accept("Switchboard cannot start: " + StartupFailure.describe(failure));
    }
    // Quarkus would otherwise print its queued start-up log after that sentence.
    InitialConfigurator.DELAYED_HANDLER.setHandlers(new Handler[0]);
    System.exit(status);
  }

  /** Quarkus runs this once it has started, and stops when it returns. */
  public static final class Serving implements QuarkusApplication {
    @Override
    public int run(String... arguments) {
      whenServing.run();
      Quarkus.waitForExit();
      return 0;
    }
  }
}
