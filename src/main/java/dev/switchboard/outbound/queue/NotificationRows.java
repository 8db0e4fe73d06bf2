package dev.switchboard.outbound.queue;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.MessageRef;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The SQL of the queue. It is written by hand, so that one statement serves a whole batch. */
public final class NotificationRows {
  /** The highest urgency. It marks an expired lease or stash, which is handled without a call. */
  public static final int NEEDS_NO_CALL = 8;

  /** The values of a conversation's {@code send_priority}, highest first. */
  public static final List<Long> URGENCIES =
      LongStream.iterate(NEEDS_NO_CALL, urgency -> urgency >= 0, urgency -> urgency - 1)
          .boxed()
          .toList();

  private static final String COLUMNS =
      "id, conversation_id, position, status, priority, due_at, terms, progress";
  private static final String SELECT = "select " + COLUMNS + " from notification where ";

  /** Links a provider's message id, by its {@link MessageRef#key}, to the part that was sent. */
  public record SentMessage(
      UUID conversationId, UUID messageKey, UUID notificationId, int part, int resends) {}

  private NotificationRows() {}

  public static Notification read(ResultSet row) throws SQLException {
    SendProgress progress = Json.read(row.getString("progress"), SendProgress.class);
    NotificationStatus status =
        NotificationStatus.valueOf(row.getString("status").toUpperCase(Locale.ROOT));
    progress.state = progress.state.with(status, Sql.instant(row, "due_at"));
    return new Notification(
        row.getObject("id", UUID.class),
        row.getObject("conversation_id", UUID.class),
        row.getLong("position"),
        row.getInt("priority"),
        Json.read(row.getString("terms"), SendOptions.class),
        progress);
  }

  public static List<Notification> byId(Sql sql, Collection<UUID> ids) {
    return sql.query(SELECT + "id = any (?)", NotificationRows::read, Column.uuid(ids));
  }

  /** Reads each conversation's queue head, the start of its stash, and its phases 2 and 3. */
  static List<Notification> waiting(Sql sql, Collection<UUID> conversations, int maxStashed) {
    return sql.query(
        """
        select waiting.* from unnest(?) as wanted, lateral (
          (select COLUMNS from notification where conversation_id = wanted and status = 'queued' and attempt <> 3 order by position limit 1)
          union all
          (select COLUMNS from notification where conversation_id = wanted and attempt = 2)
          union all
          (select COLUMNS from notification where conversation_id = wanted and attempt = 3 order by due_at limit 2)
          union all
          (select COLUMNS from notification where conversation_id = wanted and status = 'stashed' order by due_at limit ?)) as waiting
        """
            .replace("COLUMNS", COLUMNS),
        NotificationRows::read,
        Column.uuid(conversations),
        maxStashed);
  }

  static List<Notification> lastInteractionRequests(Sql sql, Collection<UUID> conversations) {
    return sql.query(
        "select last.* from unnest(?) as wanted, lateral ("
            + SELECT
            + "conversation_id = wanted and is_request order by position desc limit 1) as last",
        NotificationRows::read,
        Column.uuid(conversations));
  }

  static List<Notification> latest(Sql sql, UUID conversation, int limit) {
    String query = SELECT + "conversation_id = ? order by id desc limit ?";
    return sql.query(query, NotificationRows::read, conversation, limit);
  }

  /** Ids are made before a lock is taken, so a later position can have a slightly earlier id. */
  static List<Notification> around(Sql sql, UUID conversation, UUID id, int limit) {
    String after = "(" + SELECT + "conversation_id = ? and id > ? order by id limit ?)";
    String before = "(" + SELECT + "conversation_id = ? and id < ? order by id desc limit 20)";
    return sql.query(
        after + " union all " + before,
        NotificationRows::read,
        conversation,
        id,
        limit,
        conversation,
        id);
  }

  /** Reads the first stashed notification of these conversations that is not among the known. */
  static List<Notification> nextStashed(Sql sql, List<UUID> conversations, List<UUID> known) {
    return sql.query(
        "select first.* from unnest(?) as wanted, lateral ("
            + SELECT
            + "conversation_id = wanted and status = 'stashed' and id <> all (?) order by position"
            + " limit 1) as first order by position limit 1",
        NotificationRows::read,
        Column.uuid(conversations),
        Column.uuid(known));
  }

  public static long lastStashedPosition(Sql sql, List<UUID> conversations) {
    return sql.query(
            "select max((select max(position) from notification where conversation_id = wanted"
                + " and status = 'stashed')) from unnest(?) as wanted",
            row -> row.getLong(1),
            Column.uuid(conversations))
        .get(0);
  }

  public static Map<UUID, UUID> conversationsOf(Sql sql, Collection<UUID> ids) {
    return sql
        .query(
            "select id, conversation_id from notification where id = any (?)",
            row -> Map.entry(row.getObject(1, UUID.class), row.getObject(2, UUID.class)),
            Column.uuid(ids))
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  public static Map<UUID, String> parts(Sql sql, Collection<Notification> notifications) {
    return sql
        .query(
            "select id, parts from notification where id = any (?)",
            row -> Map.entry(row.getObject(1, UUID.class), row.getString(2)),
            Column.uuid(notifications, Notification::id))
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  static List<SentMessage> sent(Sql sql, Collection<Map.Entry<Conversation, MessageRef>> messages) {
    List<Map.Entry<UUID, UUID>> wanted =
        messages.stream()
            .flatMap(
                one ->
                    one.getKey().allIds().stream().map(id -> Map.entry(id, one.getValue().key())))
            .toList();
    return sql.query(
        "select conversation_id, token_key, notification_id, part, round from unnest(?, ?) as"
            + " wanted (conversation_id, token_key) join sent_message using (conversation_id,"
            + " token_key) order by notification_id, round, part",
        row ->
            new SentMessage(
                row.getObject(1, UUID.class),
                row.getObject(2, UUID.class),
                row.getObject(3, UUID.class),
                row.getInt(4),
                row.getInt(5)),
        Column.uuid(wanted, Map.Entry::getKey),
        Column.uuid(wanted, Map.Entry::getValue));
  }

  static void insert(Sql sql, Map<Notification, String> withParts, UnaryOperator<UUID> survivor) {
    Set<Notification> rows = withParts.keySet();
    sql.update(
        """
        insert into notification (id, conversation_id, status, priority, is_request, attempt, due_at, terms, parts, progress)
        select id, conversation, status, priority, request = 1, attempt, due_at, terms, parts, progress
        from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
          as new (id, conversation, status, priority, request, attempt, due_at, terms, parts, progress)
        """,
        Column.uuid(rows, Notification::id),
        Column.uuid(rows, row -> survivor.apply(row.conversationId())),
        Column.text(rows, row -> row.status().label()),
        Column.bigint(rows, row -> (long) row.priority()),
        Column.bigint(rows, row -> row.options().interactionRequest() ? 1L : 0L),
        Column.bigint(rows, Notification::phase),
        Column.time(rows, row -> row.state().dueAt()),
        Column.text(rows, row -> Json.write(row.options())),
        Column.text(rows, withParts::get),
        Column.text(rows, row -> Json.write(row.progress())));
  }

  static void update(Sql sql, Collection<Notification> rows) {
    sql.update(
        """
        update notification
        set status = new.status, attempt = new.attempt, due_at = new.due_at, progress = new.progress
        from unnest(?, ?, ?, ?, ?) as new (id, status, attempt, due_at, progress)
        where notification.id = new.id
        """,
        Column.uuid(rows, Notification::id),
        Column.text(rows, row -> row.status().label()),
        Column.bigint(rows, Notification::phase),
        Column.time(rows, row -> row.state().dueAt()),
        Column.text(rows, row -> Json.write(row.progress())));
  }

  static void insertSent(Sql sql, List<SentMessage> rows, UnaryOperator<UUID> survivor) {
    sql.update(
        "insert into sent_message select * from unnest(?, ?, ?, ?, ?)",
        Column.uuid(rows, row -> survivor.apply(row.conversationId())),
        Column.uuid(rows, SentMessage::messageKey),
        Column.uuid(rows, SentMessage::notificationId),
        Column.bigint(rows, row -> (long) row.part()),
        Column.bigint(rows, row -> (long) row.resends()));
  }

  /**
   * Schedules the conversations: writes into each one's row when its queue is next due, and its
   * urgency. The column {@code send_priority} holds that urgency, and not a priority.
   *
   * <ul>
   *   <li>If the conversation is blocked ({@code attempt = 2}) or nothing is queued, only a lease,
   *       a hold or a stash can fall due. The urgency is then {@link #NEEDS_NO_CALL}.
   *   <li>Otherwise it is twice the highest queued priority, plus one if the first notification
   *       awaits a retry ({@code attempt = 1}), because that has already waited once.
   *   <li>The next chunk of a decided stash is due after a moment, in which others get their turn.
   * </ul>
   */
  static void updateSendSchedule(Sql sql, Collection<UUID> conversations) {
    sql.update(
        """
        update conversation set send_due_at = new.due_at, send_priority = new.urgency
        from (
          select wanted.id,
            least(coalesce(blocking.due_at, least(head.due_at, apart.copy_due_at)), apart.chunk_due_at,
              (select min(due_at) from notification
               where conversation_id = wanted.id and status = 'stashed')) as due_at,
            case when blocking.due_at is not null or coalesce(head.due_at, apart.copy_due_at) is null then ?
              else coalesce(head.attempt, 0) + 2 * coalesce(
                (select max(priority) from notification
                 where conversation_id = wanted.id and status = 'queued' and priority > 0), 0)
            end as urgency
          from unnest(?) as wanted (id)
          left join lateral (
            select due_at, attempt from notification
            where conversation_id = wanted.id and status = 'queued' and attempt <> 3
            order by position limit 1) as head on true
          left join lateral (
            select min(due_at) as due_at from notification
            where conversation_id = wanted.id and attempt = 2) as blocking on true
          left join lateral (
            select min(due_at) filter (where status = 'queued') as copy_due_at,
              min(clock_timestamp() + interval '20 ms') filter (where status <> 'queued') as chunk_due_at
            from notification where conversation_id = wanted.id and attempt = 3) as apart on true
          offset 0) as new
        where conversation.id = new.id
          and (send_due_at, send_priority) is distinct from (new.due_at, new.urgency)
        """,
        NEEDS_NO_CALL,
        Column.uuid(conversations));
  }
}
