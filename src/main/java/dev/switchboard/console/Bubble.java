package dev.switchboard.console;

import static java.nio.file.StandardOpenOption.READ;

import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.message.Content;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.queue.NotificationView;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One message of a chat, in either direction.
 *
 * @param line the log's entry, for one that came in
 * @param sent the notification, for one that went out
 * @param quote the words of the message that it replies to
 */
public record Bubble(
    UUID id,
    Instant at,
    String author,
    @Nullable String subject,
    String text,
    @Nullable String quote,
    @Nullable String providerId,
    List<FileCard> files,
    List<Content.Choice> options,
    @Nullable LogEntry line,
    @Nullable NotificationView sent) {

  /** The ticks of a message that has left; else a sign for why it has not. */
  public String ticks() {
    return sent == null
        ? ""
        : switch (sent.status()) {
          case ACCEPTED, SENT -> "✓";
          case DELIVERED, READ -> "✓✓";
          case QUEUED, STASHED -> "◷";
          case FAILED, REJECTED, EXPIRED, UNKNOWN -> "!";
        };
  }

  public String excerpt() {
    return Text.cut(text, 120);
  }

  /** Whether the customer has it. */
  public boolean arrived() {
    return providerId != null && (sent == null || ticks().startsWith("✓"));
  }
}
