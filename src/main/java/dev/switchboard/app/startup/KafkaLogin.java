package dev.switchboard.app.startup;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletionException;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.SaslConfigs;

/** Prepares what Kafka's clients need to sign in. */
public final class KafkaLogin {
  private static final String PREFIX = "kafka.";
  private static final int TRIAL_MILLIS = 5_000;
  private static final Logger KAFKA_LOG = Logger.getLogger("org.apache.kafka");

  private KafkaLogin() {}

  public static void prepare(EarlyConfig settings, StartupLog log) {
    allowTokenSources(settings);
    chooseReading(settings, log);
  }

  /**
   * Kafka's client opens only the URLs and files that a system property lists, to protect programs
   * that take client settings from their callers. Here only the operator can name one.
   */
  private static void allowTokenSources(EarlyConfig settings) {
    allow(
        "org.apache.kafka.sasl.oauthbearer.allowed.urls",
        valuesOf(
            settings,
            SaslConfigs.SASL_OAUTHBEARER_TOKEN_ENDPOINT_URL,
            SaslConfigs.SASL_OAUTHBEARER_JWKS_ENDPOINT_URL));
    allow(
        "org.apache.kafka.sasl.oauthbearer.allowed.files",
        valuesOf(
                settings,
                SaslConfigs.SASL_OAUTHBEARER_ASSERTION_FILE,
                SaslConfigs.SASL_OAUTHBEARER_ASSERTION_PRIVATE_KEY_FILE,
                SaslConfigs.SASL_OAUTHBEARER_ASSERTION_TEMPLATE_FILE)
            .map(file -> Path.of(file).toAbsolutePath().toString()));
  }

  private static Stream<String> valuesOf(EarlyConfig settings, String... names) {
    return Stream.of(names)
        .flatMap(name -> settings.find(PREFIX + name).stream())
        .map(String::strip);
  }

  /** The operator's own list is left as it is. */
  private static void allow(String property, Stream<String> sources) {
    if (System.getProperty(property) == null) {
      System.setProperty(property, String.join(",", sources.toList()));
    }
  }

  /** Kafka is asked only if the secrets can be read in several ways. It may be away. */
  private static void chooseReading(EarlyConfig settings, StartupLog log) {
    List<Reading> readings = Reading.allUnder(PREFIX, settings);
    Reading usual = readings.get(0);
    if (readings.size() > 1 && settings.find(EarlyConfig.KAFKA).isPresent()) {
      for (Reading reading : readings) {
        reading.apply();
        if (canSignIn(settings.under(PREFIX))) {
          reading.reportAcceptedBy("Kafka", log);
          return;
        }
      }
      if (readings.get(1).kind() == Reading.Kind.FORMER) {
        log.warn(
            ("Kafka is away or refuses the sign-in, so %s is used as typed. Earlier releases read"
                    + " each $ and backslash in it as an escape or an expression; if it was written"
                    + " for them, remove the escapes and restart.")
                .formatted(usual.variables()));
      }
    }
    usual.apply();
  }

  private static boolean canSignIn(Properties kafka) {
    // A refusal is expected here, and the client would log it as an error.
    Level usualLevel = KAFKA_LOG.getLevel();
    KAFKA_LOG.setLevel(Level.OFF);
    try {
      Admin admin = Admin.create(kafka);
      try {
        DescribeClusterOptions options = new DescribeClusterOptions().timeoutMs(TRIAL_MILLIS);
        admin.describeCluster(options).nodes().toCompletionStage().toCompletableFuture().join();
        return true;
      } finally {
        admin.close(Duration.ofSeconds(1));
      }
    } catch (KafkaException | CompletionException | IllegalArgumentException refused) {
      return false;
    } finally {
      KAFKA_LOG.setLevel(usualLevel);
    }
  }
}
