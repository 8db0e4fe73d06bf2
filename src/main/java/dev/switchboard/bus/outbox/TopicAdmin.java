package dev.switchboard.bus.outbox;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.outbox.BatchingPolicy.Limit;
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
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Creates the topics that are missing, and reads their limits. */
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
    var described = plain(client().describeTopics(List.of(topic)).allTopicNames());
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

  CompletableFuture<Limit> limit(String topic, int batchBytes) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    return plain(client().describeConfigs(List.of(resource)).all())
        .thenApply(configs -> requireNonNull(configs.get(resource)))
        .thenApply(
            config -> Long.parseLong(config.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG).value()))
        .thenApply(bytes -> bytes < batchBytes ? Limit.BELOW_A_BATCH : Limit.FITS_A_BATCH)
        .exceptionally(
            failure ->
                causedBy(failure, AuthorizationException.class)
                    ? Limit.NOT_PERMITTED
                    : Limit.UNKNOWN);
  }

  private CompletionStage<Void> create(String topic) {
    NewTopic wanted = new NewTopic(topic, Optional.of(partitions), Optional.empty());
    return client().createTopics(List.of(wanted)).all().toCompletionStage();
  }

  /** Kafka's futures, and those derived from them, throw if a timeout tries to complete them. */
  private static <T> CompletableFuture<T> plain(KafkaFuture<T> future) {
    return CompletableFuture.completedFuture(true).thenCompose(now -> future.toCompletionStage());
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
