package dev.switchboard.harness;

import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;

/** A topic whose {@code max.message.bytes} a test controls. */
public record LimitedTopic(String kafka, String name) {
  public static final int USUAL_BYTES = 1_048_588;

  /** It has one partition, so that the producer batches all its records together. */
  public static LimitedTopic create(String kafka, String name, int bytes) {
    Map<String, String> limit =
        Map.of(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(bytes));
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka))) {
      NewTopic topic = new NewTopic(name, 1, (short) 1).configs(limit);
      admin.createTopics(List.of(topic)).all().toCompletionStage().toCompletableFuture().join();
    }
    return new LimitedTopic(kafka, name);
  }

  public void limitTo(int bytes) {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
    ConfigEntry limit =
        new ConfigEntry(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(bytes));
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka))) {
      AlterConfigOp set = new AlterConfigOp(limit, AlterConfigOp.OpType.SET);
      admin
          .incrementalAlterConfigs(Map.of(topic, List.of(set)))
          .all()
          .toCompletionStage()
          .toCompletableFuture()
          .join();
      Wait.until(
          "the new limit",
          () ->
              admin
                  .describeConfigs(List.of(topic))
                  .all()
                  .get()
                  .get(topic)
                  .get(limit.name())
                  .value()
                  .equals(limit.value()));
    }
  }
}
