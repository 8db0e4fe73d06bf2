package dev.switchboard.provider.whatsapp.send;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call to Meta, as the queue stores it.
 *
 * @param content the value of the member that {@code type} names
 * @param upload a stored file that is uploaded first; its media id is then added to the content
 */
record WhatsAppPart(String type, JsonNode content, @Nullable OutboundFile upload) {
  static WhatsAppPart of(String type, Object content) {
    return new WhatsAppPart(type, Json.MAPPER.valueToTree(content), null);
  }

  static WhatsAppPart read(JsonNode stored) {
    return Json.MAPPER.convertValue(stored, WhatsAppPart.class);
  }

  JsonNode stored() {
    return Json.MAPPER.valueToTree(this);
  }

  /** Returns true if it is a file, or has one in the header of its buttons or its template. */
  boolean hasMedia() {
    return Stream.of("image", "video", "audio", "document", "sticker")
        .anyMatch(kind -> kind.equals(type) || content.findValue(kind) != null);
  }

  MessagePreview preview() {
    List<Content.Choice> options = new ArrayList<>();
    content.findValues("reply").forEach(reply -> options.add(choice(reply)));
    content.findValues("rows").forEach(rows -> rows.forEach(row -> options.add(choice(row))));
    content
        .findValuesAsText("payload")
        .forEach(payload -> options.add(new Content.Choice(payload, payload)));
    Stream<String> lines =
        switch (type) {
          case "template" ->
              Stream.concat(
                  Stream.of("Template " + content.path("name").asText()),
                  content.findValuesAsText("text").stream());
          case "contacts" -> content.findValuesAsText("formatted_name").stream();
          case "location" ->
              Stream.of(
                  content.path("name").asText(),
                  content.path("address").asText(),
                  content.path("latitude") + ", " + content.path("longitude"));
          case "interactive" ->
              Stream.concat(
                  content.findValuesAsText("link").stream(),
                  Stream.of("header", "body", "footer")
                      .map(part -> content.path(part).path("text").asText()));
          default ->
              Stream.of("link", "body", "caption", "emoji")
                  .map(member -> content.path(member).asText());
        };
    return MessagePreview.ofChat(lines, upload, options);
  }

  private static Content.Choice choice(JsonNode option) {
    return new Content.Choice(option.path("id").asText(), option.path("title").asText());
  }
}
