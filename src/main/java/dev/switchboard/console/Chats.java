package dev.switchboard.console;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.conversation.api.ConversationAddress;
import dev.switchboard.inbound.log.EventSummary;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Ids;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jspecify.annotations.Nullable;

/** Puts what came in and what went out together as one chat. */
@Singleton
final class Chats {
  private static final int PAGE = 50;
  private static final int LONG_MESSAGES = 5;
  private static final int LONGEST_TEXT = 8_000;

  private final Database database;

  private final Notifications notifications;
  private final Conversations channels;
  private final MessageLog log;

  Chats(Database database, Notifications notifications, Conversations channels, MessageLog log) {
    this.log = log;
    this.channels = channels;
    this.database = database;

    this.notifications = notifications;
  }

  /** By an identifier that still names it, which the peer may not after a change of number. */
  ConversationAddress addressOf(UUID id) {
    return database
        .apiTransaction(
            (sql, now) ->
                sql.query(
                    """
                    select channel, profile, value from conversation
                    join conversation_identifier on conversation_id = conversation.id
                    where conversation.id = ? order by value = peer desc limit 1
                    """,
                    row ->
                        new ConversationAddress(
                            row.getString(1), row.getString(2), row.getString(3)),
                    id))
        .stream()
        .findFirst()
        .orElseThrow(Chats::unknown);
  }

  Optional<UUID> knownUnder(List<UUID> keys) {
    return database
        .apiTransaction(
            (sql, now) ->
                sql.query(
                    "select conversation_id from unnest(?) with ordinality as wanted (key, place)"
                        + " join conversation_identifier using (key) order by place limit 1",
                    row -> row.getObject(1, UUID.class),
                    Column.uuid(keys)))
        .stream()
        .findFirst();
  }

  ChatView read(UUID id, @Nullable UUID before) {
    ConversationView conversation =
        database.withEntities((sql, now) -> channels.view(id, now)).orElseThrow(Chats::unknown);
    UUID below = requireNonNullElse(before, Ids.ABOVE_ALL);
    MessageLog.History history = log.history(id, below, PAGE + 1);
    List<LogEntry> in = whole(history.entries());
    UUID horizon = history.horizon();
    return database.apiTransaction(
        (sql, now) -> {
          List<NotificationView> out = notifications.ofConversation(sql, id, below, PAGE + 1);
          List<UUID> newest =
              Stream.concat(
                      in.stream().map(line -> line.id), out.stream().map(NotificationView::id))
                  .filter(one -> horizon == null || Ids.ORDER.compare(one, horizon) >= 0)
                  .sorted(Ids.ORDER.reversed())
                  .toList();
          Map<UUID, List<Bubble>> bubbles = bubbles(sql, in, out);
          return new ChatView(
              conversation,
              newest.stream()
                  .limit(PAGE)
                  .flatMap(one -> requireNonNull(bubbles.get(one)).stream())
                  .toList(),
              newest.size() > PAGE ? newest.get(PAGE - 1) : horizon,
              channels.addressing(conversation.channel()).replyWindow().isPresent(),
              notifications.stashed(sql, id));
        });
  }

  /** A message that was too long for a list is read again for its text and files. */
  private List<LogEntry> whole(List<LogEntry> lines) {
    List<UUID> cut =
        lines.stream()
            .filter(line -> line.summary().truncated())
            .map(line -> line.id)
            .limit(LONG_MESSAGES)
            .toList();
    return lines.stream()
        .map(line -> cut.contains(line.id) ? log.find(line.id).orElse(line) : line)
        .toList();
  }

  private static Map<UUID, List<Bubble>> bubbles(
      Sql sql, List<LogEntry> in, List<NotificationView> out) {
    List<EventSummary.MessageSummary> heard =
        in.stream().map(line -> line.summary().message()).filter(Objects::nonNull).toList();
    List<NotificationView.Part> parts =
        out.stream().flatMap(sent -> sent.parts().stream()).toList();
    Map<UUID, FileCard> files =
        FileCard.read(
            sql,
            Stream.concat(
                    heard.stream().flatMap(said -> fileIds(said).stream()),
                    parts.stream().flatMap(part -> part.content().files().stream()))
                .toList());
    Map<String, String> quotable = new HashMap<>();
    heard.forEach(
        said -> quotable.put(String.valueOf(said.providerMessageId()), said.displayText()));
    parts.forEach(
        part -> quotable.put(String.valueOf(part.providerMessageId()), part.content().text()));
    Map<UUID, List<Bubble>> bubbles = new HashMap<>();
    in.forEach(line -> bubbles.put(line.id, List.of(incoming(line, files, quotable))));
    out.forEach(sent -> bubbles.put(sent.id(), outgoing(sent, files)));
    return bubbles;
  }

  private static Bubble incoming(
      LogEntry line, Map<UUID, FileCard> files, Map<String, String> quotable) {
    EventSummary.MessageSummary said = line.summary().message();
    if (said == null) {
      return new Bubble(
          line.id,
          line.receivedAt,
          line.party(),
          null,
          line.preview(),
          null,
          null,
          List.of(),
          List.of(),
          line,
          null);
    }
    return new Bubble(
        line.id,
        line.receivedAt,
        said.author(),
        said.subject(),
        Text.cut(
            said.attachments().isEmpty() ? said.displayText() : requireNonNullElse(said.text(), ""),
            LONGEST_TEXT),
        said.replyTo() == null
            ? null
            : Text.cut(quotable.getOrDefault(said.replyTo(), "Another message"), 120),
        said.providerMessageId(),
        FileCard.pick(files, fileIds(said)),
        List.of(),
        line,
        null);
  }

  /** The last part first. */
  private static List<Bubble> outgoing(NotificationView sent, Map<UUID, FileCard> files) {
    String author =
        sent.interactionRequest()
            ? "Interaction request"
            : requireNonNullElse(sent.stubref(), sent.profile());
    List<Bubble> bubbles = new ArrayList<>();
    for (NotificationView.Part part : sent.parts()) {
      MessagePreview shown = part.content();
      String text =
          shown.text().isBlank() && shown.html() != null
              ? Jsoup.parse(shown.html()).text()
              : shown.text();
      bubbles.add(
          0,
          new Bubble(
              sent.id(),
              sent.createdAt(),
              author,
              shown.subject(),
              Text.cut(text, LONGEST_TEXT),
              null,
              part.providerMessageId(),
              FileCard.pick(files, shown.files()),
              shown.options(),
              null,
              sent));
    }
    return bubbles;
  }

  private static List<UUID> fileIds(EventSummary.MessageSummary said) {
    return said.attachments().stream().map(Attachment::fileuuid).toList();
  }

  private static RequestException unknown() {
    return RequestException.notFound(
        "There is no such conversation. It may have been erased, or merged into an older one.");
  }
}
