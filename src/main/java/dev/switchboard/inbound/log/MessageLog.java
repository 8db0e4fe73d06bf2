package dev.switchboard.inbound.log;

import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.files.FileStore;
import dev.switchboard.files.MessageFiles;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads and erases entries of the message log. It opens its own transactions. */
@Singleton
public final class MessageLog {
  /** A conversation may consist mostly of statuses, so one call scans only this many entries. */
  private static final int MAX_SCANNED = 2_000;

  /** The row comparison keeps PostgreSQL on the conversation's index; JPQL cannot promise that. */
  private static final String SCAN_CONVERSATION =
      """
      select id, is_message from unnest(?) as wanted (value), lateral (
        select id, route_kind <> 'status' as is_message from message_log
        where conversation_id >= value and (conversation_id, id) < (value, ?)
        order by conversation_id desc, id desc limit ?) as found
      order by id desc limit ?
      """;

  /** The summary of a single entry is read from this many characters of its event. */
  private static final int LONG_EVENT_START = 8 << 20;

  private final Database database;
  private final LogRepository entries;
  private final DeliveryQueue deliveries;
  private final FileStore files;
  private final MessageFiles messageFiles;

  /**
   * The messages that came in on a conversation, newest first and without statuses.
   *
   * @param horizon the oldest id that was scanned, or null if the scan reached the start
   */
  public record History(List<LogEntry> entries, @Nullable UUID horizon) {}

  private record Scanned(UUID id, boolean isMessage) {}

  MessageLog(
      Database database,
      LogRepository entries,
      DeliveryQueue deliveries,
      FileStore files,
      MessageFiles messageFiles) {
    this.database = database;
    this.entries = entries;
    this.deliveries = deliveries;
    this.files = files;
    this.messageFiles = messageFiles;
  }

  public static RequestException unknown() {
    return RequestException.notFound("The log has no message with this id.");
  }

  public Page<LogEntry> list(LogFilter filter, int limit) {
    List<LogEntry> rows =
        database.apiEntityTransaction((sql, now) -> entries.matching(sql, filter, limit));
    return Page.of(rows, limit, entry -> entry.id.toString());
  }

  /** Returns the entries that still exist, newest first. */
  public List<LogEntry> list(List<UUID> ids) {
    return database.apiEntityTransaction(
        (sql, now) -> entries.list("id in ?1 order by id desc", ids));
  }

  public History history(UUID conversation, UUID before, int limit) {
    List<Scanned> scanned =
        database.apiSqlTransaction(
            (sql, now) ->
                sql.query(
                    SCAN_CONVERSATION,
                    row -> new Scanned(row.getObject(1, UUID.class), row.getBoolean(2)),
                    Column.uuid(Conversations.withMovingIds(sql, List.of(conversation))),
                    before,
                    MAX_SCANNED,
                    MAX_SCANNED));
    return new History(
        list(scanned.stream().filter(Scanned::isMessage).map(Scanned::id).limit(limit).toList()),
        scanned.size() < MAX_SCANNED ? null : scanned.get(MAX_SCANNED - 1).id());
  }

  /** Unlike an entry in a list, this one has the summary of a long event too. */
  public Optional<LogEntry> find(UUID id) {
    Optional<LogEntry> found = load(id);
    if (found.isPresent() && found.get().summary().truncated()) {
      String start = "substr(event_body, 1, " + LONG_EVENT_START + ")";
      found.get().parsedSummary = EventSummary.of(column(id, start, String.class).orElse(null));
    }
    return found;
  }

  /** Returns the whole JSON of the entry's event, or null if the entry is parked. */
  public @Nullable String eventBody(UUID id) {
    return column(id, "event_body", String.class).orElse(null);
  }

  /** Returns the JSON that the intake stored to explain the entry's route, if it stored any. */
  public static @Nullable String evidence(Sql sql, UUID id) {
    return column(sql, id, "evidence", String.class).orElse(null);
  }

  /** Opens the bytes of the item as the provider sent them. */
  public InputStream raw(UUID id) {
    UUID file = load(id).orElseThrow(MessageLog::unknown).rawFile;
    return file == null
        ? new ByteArrayInputStream(column(id, "raw", byte[].class).orElseThrow())
        : files.open(file);
  }

  /** Returns the bytes that a retry reads again, or nothing if the entry is no longer parked. */
  public Optional<byte[]> retryInput(UUID id) {
    String input = "case when parked_reason is not null then coalesce(retry_input, raw) end";
    return column(id, input, byte[].class);
  }

  /** Erases the entry, its files and the deliveries of its events. Its dedupe key stays. */
  public void erase(UUID id) {
    database.apiEntityTransaction(
        (sql, now) -> {
          // The entry goes first, because the relay holds it while it adds a dead letter.
          int erased = sql.update("delete from message_log where id = ?", id);
          deliveries.eraseEvents(sql, Ids.eventsOf(id));
          messageFiles.eraseMessage(sql, id);
          return erased;
        });
  }

  private Optional<LogEntry> load(UUID id) {
    return database.apiEntityTransaction((sql, now) -> entries.findByIdOptional(id));
  }

  private <T> Optional<T> column(UUID id, String expression, Class<T> type) {
    return database.apiSqlTransaction((sql, now) -> column(sql, id, expression, type));
  }

  /** Reads one of the large columns, which {@link LogEntry} does not map. */
  private static <T> Optional<T> column(Sql sql, UUID id, String expression, Class<T> type) {
    String query = "select " + expression + " from message_log where id = ?";
    return sql.queryFirst(query, row -> Optional.ofNullable(type.cast(row.getObject(1))), id)
        .orElseThrow(() -> RequestException.notFound("The message has just been erased."));
  }
}
