package dev.switchboard.profile;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.platform.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * A profile as the API and the console show it, without the values of its secrets.
 *
 * @param settings the fields that the profile's channel defines
 * @param statuses what each {@link ProfileStatus} reports, by its field name
 * @param secretsSet the names of the secrets that have a value, such as {@code smtp.password}
 */
public record ProfileView(
    String channel,
    String name,
    ObjectNode settings,
    Map<String, Object> statuses,
    List<String> secretsSet,
    String webhookUrl,
    Instant createdAt,
    Instant updatedAt) {

  /** A PUT ignores these fields, so that a client can send back what it has read. */
  static final List<String> READ_ONLY_FIELDS =
      List.of("channel", "name", "webhook_url", "secrets_set", "created_at", "updated_at");

  @JsonValue
  public ObjectNode toJson() {
    ObjectNode json = Json.MAPPER.createObjectNode().put("channel", channel).put("name", name);
    json.setAll(settings);
    statuses.forEach(json::putPOJO);
    return json.putPOJO("secrets_set", secretsSet)
        .put("webhook_url", webhookUrl)
        .put("created_at", Json.time(createdAt))
        .put("updated_at", Json.time(updatedAt));
  }
}
