package dev.switchboard.bus.outbox;

import io.smallrye.reactive.messaging.ClientCustomizer;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.eclipse.microprofile.config.Config;

/**
 * The channel sets {@code retries} to 0, so that SmallRye does not resend a record after the relay
 * has given up on it. Kafka's producer reads the same setting, but must retry to be idempotent, so
 * this restores its default. {@code delivery.timeout.ms} bounds those retries.
 */
@ApplicationScoped
class ProducerRetries implements ClientCustomizer<Map<String, Object>> {
  @Override
  public Map<String, Object> customize(
      String channel, Config config, Map<String, Object> settings) {
    settings.remove(ProducerConfig.RETRIES_CONFIG, "0");
    return settings;
  }
}
