package dev.switchboard.inbound.log;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Content;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.MessageType;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The members of a logged event that lists and explanations show. They come first in the event's
 * JSON, before the provider's data, so the start of the JSON is enough to read them.
 *
 * @param truncated is true if the JSON ended before all of these members were read
 */
public record EventSummary(
    @Nullable Route route,
    @Nullable MessageSummary message,
    @Nullable DeliveryStatus status,
    boolean truncated) {
  private static final Set<String> SUMMARY_MEMBERS = Set.of("route", "message", "status");
  private static final ObjectReader VALUE_READER =
      Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** The members of an event's {@code message} that are shown. */
  public record MessageSummary(
      long sequence,
      String from,
      @Nullable String fromName,
      MessageType type,
      @Nullable String subject,
      @Nullable String text,
      Content.@Nullable Location location,
      Content.@Nullable Reaction reaction,
      List<Attachment> attachments,
      @Nullable String providerMessageId,
      @Nullable String replyTo) {

    public String author() {
      return fromName == null || fromName.isBlank() ? from : fromName;
    }

    /** Returns the text, or a placeholder such as "[image]" for a message without text. */
    public String displayText() {
      if (text != null && !text.isBlank()) {
        return text;
      }
      if (reaction != null) {
        return reaction.removed()
            ? "[reaction removed]"
            : "[reaction] " + requireNonNullElse(reaction.emoji(), "");
      }
      if (location != null) {
        return "[location] "
            + requireNonNullElse(
                location.name(), location.latitude() + ", " + location.longitude());
      }
      return "[" + type.label() + "]";
    }
  }

  /** The JSON may end anywhere. The members that are complete by then are kept. */
  static EventSummary of(@Nullable String eventStart) {
    ObjectNode parsed = Json.MAPPER.createObjectNode();
    boolean truncated = false;
    try (JsonParser event = Json.MAPPER.createParser(requireNonNullElse(eventStart, "{}"))) {
      event.nextToken();
      while (event.nextToken() == JsonToken.FIELD_NAME
          && SUMMARY_MEMBERS.contains(event.currentName())) {
        ObjectNode member = parsed.putObject(event.currentName());
        event.nextToken();
        while (event.nextToken() == JsonToken.FIELD_NAME) {
          String name = event.currentName();
          event.nextToken();
          member.set(name, VALUE_READER.readTree(event));
        }
      }
    } catch (IOException e) {
      truncated = true;
    }
    if (parsed.path("message") instanceof ObjectNode message) {
      message.withArrayProperty("attachments");
    }
    return new EventSummary(
        parsed.has("route") ? Json.read(parsed.get("route").toString(), Route.class) : null,
        parsed.path("message").has("type")
            ? Json.read(parsed.get("message").toString(), MessageSummary.class)
            : null,
        parsed.path("status").has("value")
            ? Json.read(parsed.get("status").toString(), DeliveryStatus.class)
            : null,
        truncated);
  }
}
