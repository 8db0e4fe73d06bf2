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

/** What people want to see of a logged event. It stands at the event's start, before the data. */
public record EventSummary(
    @Nullable Route route, @Nullable Said message, @Nullable DeliveryStatus status, boolean cut) {
  private static final Set<String> MEMBERS = Set.of("route", "message", "status");
  private static final ObjectReader PARTS =
      Json.MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** The members of an event's {@code message} that are shown. */
  public record Said(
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

    /** Its text, or else what stands for one. */
    public String words() {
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

  /** The text may be cut anywhere. Of a message that is, the members before the cut are kept. */
  static EventSummary of(@Nullable String eventStart) {
    ObjectNode read = Json.MAPPER.createObjectNode();
    boolean cut = false;
    try (JsonParser event = Json.MAPPER.createParser(requireNonNullElse(eventStart, "{}"))) {
      event.nextToken();
      while (event.nextToken() == JsonToken.FIELD_NAME && MEMBERS.contains(event.currentName())) {
        ObjectNode member = read.putObject(event.currentName());
        event.nextToken();
        while (event.nextToken() == JsonToken.FIELD_NAME) {
          String name = event.currentName();
          event.nextToken();
          member.set(name, PARTS.readTree(event));
        }
      }
    } catch (IOException e) {
      cut = true;
    }
    if (read.path("message") instanceof ObjectNode message) {
      message.withArrayProperty("attachments");
    }
    return new EventSummary(
        read.has("route") ? Json.read(read.get("route").toString(), Route.class) : null,
        read.path("message").has("type")
            ? Json.read(read.get("message").toString(), Said.class)
            : null,
        read.path("status").has("value")
            ? Json.read(read.get("status").toString(), DeliveryStatus.class)
            : null,
        cut);
  }
}
