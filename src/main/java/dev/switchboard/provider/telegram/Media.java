package dev.switchboard.provider.telegram;

import static dev.switchboard.platform.json.UntrustedJsonReader.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.MessageType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** The file of a message. */
record Media(MessageType type, ItemFile.Remote file) {
  /** An animation also comes as a document, so the order matters. */
  private static final List<Map.Entry<String, MessageType>> KINDS =
      List.of(
          Map.entry("animation", MessageType.VIDEO),
          Map.entry("photo", MessageType.IMAGE),
          Map.entry("live_photo", MessageType.IMAGE),
          Map.entry("video", MessageType.VIDEO),
          Map.entry("video_note", MessageType.VIDEO),
          Map.entry("voice", MessageType.AUDIO),
          Map.entry("audio", MessageType.AUDIO),
          Map.entry("sticker", MessageType.STICKER),
          Map.entry("document", MessageType.DOCUMENT));

  static Optional<Media> in(JsonNode message) {
    for (Map.Entry<String, MessageType> kind : KINDS) {
      if (message.hasNonNull(kind.getKey())) {
        return Optional.of(
            new Media(kind.getValue(), remote(largest(message.path(kind.getKey())))));
      }
    }
    return Optional.empty();
  }

  /** A photo comes in several sizes. If two have the same area, the later one is better. */
  private static JsonNode largest(JsonNode file) {
    return file.isArray()
        ? file.valueStream()
            .reduce((best, next) -> area(next) >= area(best) ? next : best)
            .orElse(file)
        : file;
  }

  private static long area(JsonNode size) {
    return size.path("width").asLong() * size.path("height").asLong();
  }

  private static ItemFile.Remote remote(JsonNode file) {
    long size = file.path("file_size").asLong(-1);
    return new ItemFile.Remote(
        new Attachment(
            UUID.randomUUID(),
            text(file, "file_name"),
            text(file, "mime_type"),
            size < 0 ? null : size),
        text(file, "file_id"));
  }
}
