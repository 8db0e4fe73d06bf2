package dev.switchboard.inbound.log;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.Mechanism;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.message.Text;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An entry of the message log, for people to read. A parked one has no kind. */
public record LogLine(
    UUID id,
    String channel,
    String profile,
    Instant receivedAt,
    @Nullable Instant routedAt,
    @Nullable UUID conversationId,
    @Nullable String peer,
    @Nullable RouteKind kind,
    @Nullable String stubref,
    @Nullable Mechanism mechanism,
    List<String> paths,
    @Nullable String parkedReason,
    EventSummary gist) {

  /** Stands for the route of an item that has none yet. */
  public static final String PARKED = "parked";

  /** Only the start of an event is read, so that a page has a bounded size. */
  private static final String SELECT =
      """
      select id, channel, profile, received_at, routed_at, conversation_id, peer, route_kind, stubref, mechanism,
             paths, parked_reason, substr(event_body, 1, %d) as event_start
      from message_log where %s
      """;

  /** A conversation may hold little but statuses, so only this many entries are looked at. */
  private static final int STRETCH_ENTRIES = 2_000;

  private static final String STRETCH =
      "select id, route_kind from message_log where conversation_id >= ? and (conversation_id, id)"
          + " < (?, ?) order by conversation_id desc, id desc limit "
          + STRETCH_ENTRIES;

  private static final int IN_A_LIST = 32 << 10;
  private static final int ALONE = 8 << 20;

  public static Optional<LogLine> find(Sql sql, UUID id) {
    return sql.query(SELECT.formatted(ALONE, "id = ?"), LogLine::read, id).stream().findFirst();
  }

  /** Newest first. */
  public static List<LogLine> all(Sql sql, Collection<UUID> ids) {
    return sql.query(
        SELECT.formatted(IN_A_LIST, "id = any (?) order by id desc"),
        LogLine::read,
        Column.uuid(ids));
  }

  /** What the other end sent below this id, newest first. */
  public static List<LogLine> ofConversation(Sql sql, UUID conversation, UUID before, int limit) {
    return sql.query(
        SELECT.formatted(
            IN_A_LIST,
            "id = any (array(select id from ("
                + STRETCH
                + ") as stretch where route_kind <> 'status' limit ?)) order by id desc"),
        LogLine::read,
        conversation,
        conversation,
        before,
        limit);
  }

  /** The oldest id that {@link #ofConversation} looks at; empty if it reaches the start. */
  public static Optional<UUID> horizon(Sql sql, UUID conversation, UUID before) {
    return sql
        .query(
            "select id from (" + STRETCH + ") as stretch offset " + (STRETCH_ENTRIES - 1),
            row -> row.getObject(1, UUID.class),
            conversation,
            conversation,
            before)
        .stream()
        .findFirst();
  }

  public String route() {
    return kind == null ? PARKED : kind.label();
  }

  /** Whether it was parked before it was routed. */
  public boolean retried() {
    return routedAt != null && routedAt.isAfter(receivedAt);
  }

  /** Who it is from or about. */
  public String party() {
    return gist.message() != null
        ? gist.message().author()
        : requireNonNullElse(peer, kind == null ? "Unknown" : "The provider");
  }

  /** One line that stands for it in a list. */
  public String preview() {
    return Text.cut(words(), 200);
  }

  private String words() {
    if (gist.message() != null) {
      String subject = gist.message().subject();
      return (subject == null || subject.isBlank() ? "" : subject + " — ") + gist.message().words();
    }
    if (gist.status() != null) {
      return "An outgoing message: " + gist.status().value();
    }
    if (kind == RouteKind.NOTICE) {
      return "A notice: " + paths.get(0).substring(paths.get(0).lastIndexOf('.') + 1);
    }
    return requireNonNullElse(parkedReason, "A message too long to preview");
  }

  private static LogLine read(ResultSet row) throws SQLException {
    String kind = row.getString("route_kind");
    String mechanism = row.getString("mechanism");
    Array paths = row.getArray("paths");
    return new LogLine(
        row.getObject("id", UUID.class),
        row.getString("channel"),
        row.getString("profile"),
        requireNonNull(Sql.instant(row, "received_at")),
        Sql.instant(row, "routed_at"),
        row.getObject("conversation_id", UUID.class),
        row.getString("peer"),
        kind == null ? null : RouteKind.valueOf(kind.toUpperCase(Locale.ROOT)),
        row.getString("stubref"),
        mechanism == null ? null : Mechanism.of(mechanism),
        paths == null ? List.of() : List.of((String[]) paths.getArray()),
        row.getString("parked_reason"),
        EventSummary.of(row.getString("event_start")));
  }
}
