package dev.switchboard.platform.config;

import io.quarkus.runtime.configuration.MemorySize;
import io.smallrye.config.ConfigMapping;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The settings of the core. Their defaults are in {@code application.properties}, and {@code
 * docs/settings.md} explains each. A provider declares its own settings in its own package.
 */
@ConfigMapping(prefix = "switchboard")
public interface SwitchboardConfig {
  String apiKey();

  Optional<String> secondApiKey();

  String secretKey();

  Optional<String> secondSecretKey();

  String publicUrl();

  Optional<String> stubUrl();

  String pathRoot();

  String topicPrefix();

  int topicPartitions();

  Limits limits();

  Intake intake();

  Relay relay();

  Delivery delivery();

  Sending sending();

  Files files();

  Retention retention();

  interface Limits {
    MemorySize chatRequest();

    MemorySize apiRequest();

    MemorySize file();

    MemorySize kafkaRecord();

    MemorySize interpolatedResult();

    int jsonNesting();

    int requestItems();

    int recipients();

    int pathBytes();

    int pathSegments();
  }

  interface Intake {
    MemorySize maxBytes();

    int maxItems();

    int writers();
  }

  interface Relay {
    Duration pace();
  }

  interface Delivery {
    boolean allowPrivate();

    Duration timeout();

    List<Duration> retryWaits();

    int callsPerUrl();
  }

  interface Sending {
    Duration timeout();

    Duration statusWait();
  }

  interface Files {
    Duration linkLifetime();
  }

  interface Retention {
    Duration log();

    Duration uploads();

    Optional<Duration> idleConversations();

    Duration interval();
  }
}
