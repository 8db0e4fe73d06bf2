package dev.switchboard.app;

import dev.switchboard.app.demo.Demo;
import dev.switchboard.app.demo.TopicReader;
import dev.switchboard.app.embedded.EmbeddedServers;
import dev.switchboard.app.startup.EarlyConfig;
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

  /** Quarkus makes the application by itself, so this is how it learns what to do once it is up. */
  private static Runnable whenServing = () -> {};

  private static Consumer<String> complaints = System.err::println;

  private Switchboard() {}

  public static void main(String... arguments) {
    try {
      switch (String.join(" ", arguments)) {
        case "" -> serve(false);
        case "--demo" -> serve(true);
        case "--consume" -> TopicReader.printForever(new EarlyConfig(), System.out);
        case "--help", "-h" -> System.out.println(USAGE);
        default ->
            throw new StartupFailure(
                "The options are --demo, --consume and --help, one at a time.");
      }
    } catch (RuntimeException e) {
      exit(1, e);
    }
  }

  private static void serve(boolean withDemo) {
    EarlyConfig settings = new EarlyConfig();
    StartupLog progress = new StartupLog(settings);
    complaints = progress::complain;
    EmbeddedServers embedded = new EmbeddedServers(settings);
    Semaphore serversUnused = new Semaphore(1);
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> stop(embedded, serversUnused), "stop-embedded"));

    Preflight.names(settings);
    Preflight.retention(settings);
    embedded.prepare();
    Preflight.key(settings, EarlyConfig.API_KEY);
    Preflight.key(settings, EarlyConfig.SECRET_KEY);
    EarlyConfig.SECOND_KEYS.stream()
        .filter(name -> settings.find(name).isPresent())
        .forEach(name -> Preflight.key(settings, name));
    String host = settings.find(EarlyConfig.HTTP_HOST).orElse("0.0.0.0");
    int port = Ports.requireFree(host, settings.port(EarlyConfig.HTTP_PORT), "QUARKUS_HTTP_PORT");
    settings.set(EarlyConfig.HTTP_PORT, port);
    if (!embedded.embedsPostgres()) {
      Preflight.database(settings);
    }
    String demoSecret = withDemo ? embedded.dataFolder().secret(Demo.SECRET_FILE) : "";
    embedded.start(progress::tell);

    progress.tell("Starting the router");
    String url =
        "http://"
            + (host.equals("0.0.0.0")
                ? Ports.LOOPBACK
                : host.contains(":") ? "[" + host + "]" : host)
            + ":"
            + port;
    whenServing =
        () -> {
          progress.tell("Switchboard is ready at " + url);
          if (withDemo) {
            Demo.play(settings, url, demoSecret, System.out);
          }
        };
    serversUnused.acquireUninterruptibly();
    Quarkus.run(
        Serving.class,
        (status, failure) -> {
          serversUnused.release();
          exit(status, failure);
        });
  }

  /** The service finishes its requests before its servers go. */
  private static void stop(EmbeddedServers embedded, Semaphore serversUnused) {
    try {
      if (!serversUnused.tryAcquire(45, TimeUnit.SECONDS)) {
        complaints.accept(
            "The router did not stop in time; stopping the embedded servers under it.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    embedded.stop(complaints);
  }

  private static void exit(int status, @Nullable Throwable failure) {
    if (failure != null) {
      complaints.accept("Switchboard cannot start: " + StartupFailure.describe(failure));
    }
    // Queued start-up logs would otherwise be dumped behind that sentence.
    InitialConfigurator.DELAYED_HANDLER.setHandlers(new Handler[0]);
    System.exit(status);
  }

  /** What runs between Quarkus's start and its stop. */
  public static final class Serving implements QuarkusApplication {
    @Override
    public int run(String... arguments) {
      whenServing.run();
      Quarkus.waitForExit();
      return 0;
    }
  }
}
