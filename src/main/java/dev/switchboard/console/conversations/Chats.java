package dev.switchboard.console.conversations;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.registry.Channels;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.console.view.FileCard;
import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.api.ConversationLookup;
import dev.switchboard.files.FileService;
import dev.switchboard.files.FileStatus;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Ids;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.api.NotificationHistory;
import dev.switchboard.outbound.queue.NotificationView;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jsoup.Jsoup;
import org.jspecify.annotations.Nullable;

/** Merges a conversation's received and sent messages into one chat. */
@Singleton
public final class Chats {
  private static final int PAGE_SIZE = 50;
  private static final int MAX_RELOADED_ENTRIES = 5;
  private static final int MAX_TEXT_LENGTH = 8_000;

  private final ConversationLookup conversations;
  private final MessageLog log;
  private final NotificationHistory notifications;
  private final FileService files;
  private final Channels channels;

  Chats(
      ConversationLookup conversations,
      MessageLog log,
      NotificationHistory notifications,
      FileService files,
      Channels channels) {
    this.conversations = conversations;
    this.log = log;
    this.notifications = notifications;
    this.files = files;
    this.channels = channels;
  }

  public ChatView read(UUID id, @Nullable UUID before) {
    ConversationView conversation = conversations.view(id);
    UUID cursor = requireNonNullElse(before, Ids.ABOVE_ALL);
    MessageLog.History history = log.history(id, cursor, PAGE_SIZE + 1);
    List<Bubble> bubbles =
        bubbles(
            withLongTexts(history.entries()),
            notifications.ofConversation(id, cursor, PAGE_SIZE + 1));
    // If the scan of the log stopped early, notifications older than its end go on the next page.
    UUID scanEnd = history.horizon();
    bubbles.removeIf(bubble -> scanEnd != null && Ids.ORDER.compare(bubble.id(), scanEnd) < 0);
    bubbles.sort(Comparator.comparing(Bubble::id, Ids.ORDER.reversed()));
    // The parts of one notification share its id, and stay together on one page.
    List<UUID> ids = bubbles.stream().map(Bubble::id).distinct().toList();
    return new ChatView(
        conversation,
        bubbles.stream().filter(bubble -> ids.indexOf(bubble.id()) < PAGE_SIZE).toList(),
        ids.size() > PAGE_SIZE ? ids.get(PAGE_SIZE - 1) : scanEnd,
        channels.get(conversation.channel()).replyWindow().isPresent(),
        notifications.countStashed(id));
  }

  /** Reloads the first few entries that were too long for a list, to get their text and files. */
  private List<LogEntry> withLongTexts(List<LogEntry> entries) {
    List<LogEntry> truncated =
        entries.stream()
            .filter(entry -> entry.summary().truncated())
            .limit(MAX_RELOADED_ENTRIES)
            .toList();
    return entries.stream()
        .map(entry -> truncated.contains(entry) ? log.find(entry.id).orElse(entry) : entry)
        .toList();
  }

  private List<Bubble> bubbles(List<LogEntry> received, List<NotificationView> sent) {
    List<UUID> fileIds = new ArrayList<>();
    Map<String, String> textByProviderId = new HashMap<>();
    for (LogEntry entry : received) {
      EventSummary.MessageSummary message = entry.summary().message();
      if (message != null) {
        fileIds.addAll(fileIdsOf(message));
        textByProviderId.put(message.providerMessageId(), message.displayText());
      }
    }
    for (NotificationView notification : sent) {
      for (NotificationView.Part part : notification.parts()) {
        fileIds.addAll(part.content().files());
        textByProviderId.put(part.providerMessageId(), part.content().text());
      }
    }
    Map<UUID, FileStatus> statuses = files.statuses(fileIds);
    List<Bubble> bubbles = new ArrayList<>();
    received.forEach(entry -> bubbles.add(incoming(entry, statuses, textByProviderId)));
    for (NotificationView notification : sent) {
      // Bubbles are listed newest first, so each part goes before the previous one.
      notification.parts().forEach(part -> bubbles.add(0, outgoing(notification, part, statuses)));
    }
    return bubbles;
  }

  private static Bubble incoming(
      LogEntry entry, Map<UUID, FileStatus> files, Map<String, String> textByProviderId) {
    EventSummary.MessageSummary message = entry.summary().message();
    if (message == null) {
      return new Bubble(
          entry.id,
          entry.receivedAt,
          entry.party(),
          null,
          entry.preview(),
          null,
          null,
          List.of(),
          List.of(),
          entry,
          null);
    }
    String text = message.attachments().isEmpty() ? message.displayText() : message.text();
    return new Bubble(
        entry.id,
        entry.receivedAt,
        message.author(),
        message.subject(),
        Text.cut(requireNonNullElse(text, ""), MAX_TEXT_LENGTH),
        message.replyTo() == null
            ? null
            : Text.cut(textByProviderId.getOrDefault(message.replyTo(), "Another message"), 120),
        message.providerMessageId(),
        FileCard.of(fileIdsOf(message), files),
        List.of(),
        entry,
        null);
  }

  private static Bubble outgoing(
      NotificationView sent, NotificationView.Part part, Map<UUID, FileStatus> files) {
    MessagePreview content = part.content();
    String text =
        content.text().isBlank() && content.html() != null
            ? Jsoup.parse(content.html()).text()
            : content.text();
    return new Bubble(
        sent.id(),
        sent.createdAt(),
        sent.interactionRequest()
            ? "Interaction request"
            : requireNonNullElse(sent.stubref(), sent.profile()),
        content.subject(),
        Text.cut(text, MAX_TEXT_LENGTH),
        null,
        part.providerMessageId(),
        FileCard.of(content.files(), files),
        content.options(),
        null,
        sent);
  }

  private static List<UUID> fileIdsOf(EventSummary.MessageSummary message) {
    return message.attachments().stream().map(Attachment::fileuuid).toList();
  }
}
