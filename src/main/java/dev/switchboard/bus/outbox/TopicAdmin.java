package dev.switchboard.bus.outbox;

import dev.switchboard.platform.config.SwitchboardConfig;
import io.smallrye.common.annotation.Identifier;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Checks that a topic exists, and creates it if it does not. */
@Singleton
final class TopicAdmin {
  private static final int TIMEOUT_MILLIS = 3_000;

  private final Map<String, Object> settings;
  private final int partitions;
  private @Nullable Admin admin;

  TopicAdmin(
      @Identifier("default-kafka-broker") Map<String, Object> kafka, SwitchboardConfig config) {
    this.settings = new HashMap<>(kafka);
    this.partitions = config.topicPartitions();
    settings.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
    settings.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, TIMEOUT_MILLIS);
  }

  /** Fails with Kafka's reason if the topic is out of reach or cannot be made. */
  CompletionStage<Void> ensure(String topic) {
    var described = client().describeTopics(List.of(topic)).allTopicNames().toCompletionStage();
    return described
        .thenAccept(found -> {})
        .exceptionallyCompose(
            failure ->
                causedBy(failure, UnknownTopicOrPartitionException.class)
                    ? create(topic)
                    : CompletableFuture.failedStage(failure))
        // Another node may have created it meanwhile.
        .exceptionallyCompose(
            failure ->
                causedBy(failure, TopicExistsException.class)
                    ? CompletableFuture.completedStage(null)
                    : CompletableFuture.failedStage(failure));
  }

  private CompletionStage<Void> create(String topic) {
    NewTopic wanted = new NewTopic(topic, Optional.of(partitions), Optional.empty());
    return client().createTopics(List.of(wanted)).all().toCompletionStage();
  }

  private static boolean causedBy(
      @Nullable Throwable failure, Class<? extends KafkaException> kind) {
    return failure != null && (kind.isInstance(failure) || causedBy(failure.getCause(), kind));
  }

  /** The client is created lazily, because that fails while Kafka's name does not resolve. */
  private synchronized Admin client() {
    if (admin == null) {
      admin = Admin.create(settings);
    }
    return admin;
  }

  synchronized void close() {
    if (admin != null) {
      admin.close(Duration.ZERO);
    }
  }
}
