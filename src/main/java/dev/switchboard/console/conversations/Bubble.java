package dev.switchboard.console.conversations;

import dev.switchboard.console.view.FileCard;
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
 * @param quote the text of the message that this one replies to
 * @param entry the log entry, if the message was received
 * @param sent the notification, if the message was sent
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
    @Nullable LogEntry entry,
    @Nullable NotificationView sent) {

  /** Returns the symbol for a sent message's status, as chat apps show it. */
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

  /** Returns true if the customer wrote or was sent this message, and can therefore quote it. */
  public boolean reachedCustomer() {
    return providerId != null && (sent == null || ticks().startsWith("✓"));
  }
}
