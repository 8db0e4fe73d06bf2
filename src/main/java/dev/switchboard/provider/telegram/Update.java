package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One update: its kind, and the object that it holds under that name. */
record Update(@Nullable Long id, String kind, JsonNode body) {
  static Update of(JsonNode update) {
    JsonNode id = update.path("update_id");
    Map.Entry<String, JsonNode> content = UpdateKind.in(update);
    return new Update(
        id.canConvertToLong() ? id.longValue() : null, content.getKey(), content.getValue());
  }

  boolean isCallback() {
    return kind.equals(UpdateKind.CALLBACK);
  }

  /**
   * Returns the object that names the chat and topic. For a tap, that is the bot's message with the
   * button.
   */
  JsonNode message() {
    return isCallback() ? body.path("message") : body;
  }
}
