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

/** Finds out whether a topic is there to write to, and creates it where it may. */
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
    Admin client = client();
    return client
        .describeTopics(List.of(topic))
        .allTopicNames()
        .toCompletionStage()
        .thenAccept(found -> {})
        .exceptionallyCompose(
            failure ->
                causedBy(failure, UnknownTopicOrPartitionException.class)
                    ? create(client, topic)
                    : CompletableFuture.failedStage(failure));
  }

  private CompletionStage<Void> create(Admin client, String topic) {
    return client
        .createTopics(List.of(new NewTopic(topic, Optional.of(partitions), Optional.empty())))
        .all()
        .toCompletionStage()
        .exceptionallyCompose(
            failure ->
                causedBy(failure, TopicExistsException.class)
                    ? CompletableFuture.completedStage(null)
                    : CompletableFuture.failedStage(failure));
  }

  private static boolean causedBy(
      @Nullable Throwable failure, Class<? extends KafkaException> kind) {
    return failure != null && (kind.isInstance(failure) || causedBy(failure.getCause(), kind));
  }

  /** Made on first use, because a client cannot be made while Kafka's name does not resolve. */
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
