package dev.switchboard.channel.send;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.api.Check;
import org.jspecify.annotations.Nullable;

/** A text given as a string, or wrapped in an object as in the provider's own API. */
public record TextField(String text) {
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  static TextField of(JsonNode given) {
    boolean wrapped =
        given.isObject() && given.size() == (given.path("type").asText().equals("text") ? 2 : 1);
    JsonNode text = wrapped ? given.path(given.has("body") ? "body" : "text") : given;
    if (!text.isTextual() && !text.isNumber()) {
      throw new IllegalArgumentException("must be a string");
    }
    return new TextField(text.asText());
  }

  public static @Nullable String optional(@Nullable TextField given) {
    return given == null ? null : PayloadChecks.unlessBlank(given.text);
  }

  public static String required(@Nullable TextField given, String field) {
    return Check.required(optional(given), field);
  }
}
