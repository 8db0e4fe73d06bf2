package dev.switchboard.channel.send;

import dev.switchboard.message.Content;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A part of a notification as the console shows it: its text, files and buttons. */
public record MessagePreview(
    @Nullable String subject,
    String text,
    @Nullable String html,
    List<UUID> files,
    List<Content.Choice> options) {

  /** Builds the preview of a chat message from its lines, of which the empty ones are left out. */
  public static MessagePreview ofChat(
      Stream<String> lines, @Nullable OutboundFile upload, List<Content.Choice> options) {
    String text = lines.filter(line -> !line.isEmpty()).collect(Collectors.joining("\n"));
    List<UUID> files = Stream.ofNullable(upload).map(OutboundFile::fileuuid).toList();
    return new MessagePreview(null, text, null, files, options);
  }
}
