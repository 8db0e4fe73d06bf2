package dev.switchboard.bus.tail;

import io.smallrye.common.annotation.Identifier;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Opens Kafka consumers that change nothing: they join no group and create no topic. */
@Singleton
final class GrouplessConsumers {
  private final Map<String, Object> common;

  GrouplessConsumers(@Identifier("default-kafka-broker") Map<String, Object> kafka) {
    common = new HashMap<>(kafka);
    common.remove(ConsumerConfig.GROUP_ID_CONFIG);
    common.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
  }

  KafkaConsumer<String, String> open(Map<String, ?> overrides) {
    Map<String, Object> settings = new HashMap<>(common);
    settings.putAll(overrides);
    return new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer());
  }
}
