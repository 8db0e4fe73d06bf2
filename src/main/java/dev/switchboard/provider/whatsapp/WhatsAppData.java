package dev.switchboard.provider.whatsapp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.RawJson;
import org.jspecify.annotations.Nullable;

/** The {@code data} of a WhatsApp event. */
record WhatsAppData(@JsonProperty("_incoming_whatsapp_data") Object incoming) {
  @JsonInclude(JsonInclude.Include.ALWAYS)
  private record OfMessage(
      String message,
      String from,
      @Nullable String fromName,
      @Nullable String to,
      String whatsappProfileName,
      JsonNode whatsappBody) {}

  private record OfOther(String whatsappProfileName, @Nullable JsonNode whatsappBody) {}

  static RawJson ofMessage(Content content, @Nullable String to, String profile, JsonNode body) {
    return RawJson.of(
        new WhatsAppData(
            new OfMessage(
                requireNonNullElse(content.text(), ""),
                content.from(),
                content.fromName(),
                to,
                profile,
                body)));
  }

  /** For a status or a notice. */
  static RawJson ofOther(String profile, JsonNode body) {
    return RawJson.of(new WhatsAppData(new OfOther(profile, body.isMissingNode() ? null : body)));
  }
}
