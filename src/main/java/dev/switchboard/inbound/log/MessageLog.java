package dev.switchboard.inbound.log;

import dev.switchboard.bus.webhook.DeliveryQueue;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the message log. Call it inside a transaction with entities. */
@ApplicationScoped
public class MessageLog implements PanacheRepositoryBase<LogEntry, UUID> {
  private final Conversations conversations;

  private final DeliveryQueue deliveries;

  MessageLog(Conversations conversations, DeliveryQueue deliveries) {
    this.deliveries = deliveries;
    this.conversations = conversations;
  }

  public LogEntry require(String id) {
    return RequestParameters.uuid(id)
        .flatMap(this::findByIdOptional)
        .orElseThrow(() -> RequestException.notFound("The log has no message with this id."));
  }

  public @Nullable String eventBody(Sql sql, LogEntry entry) {
    return entry.shortEventBody != null || entry.parkedReason != null
        ? entry.shortEventBody
        : column(sql, "event_body", entry, row -> row.getString(1));
  }

  /** With the deliveries of its events. */
  public boolean erase(Sql sql, UUID id) {
    deliveries.forgetEvents(sql, Ids.eventsOf(id));
    return sql.update("delete from message_log where id = ?", id) == 1;
  }

  public byte[] raw(Sql sql, LogEntry entry) {
    return column(sql, "raw", entry, row -> row.getBytes(1));
  }

  /** Empty unless the entry is parked: another retry may have routed it since it was read. */
  public Optional<byte[]> retryInput(Sql sql, LogEntry entry) {
    return sql
        .query(
            "select coalesce(retry_input, raw) from message_log where id = ? and parked_reason is"
                + " not null",
            row -> row.getBytes(1),
            entry.id)
        .stream()
        .findFirst();
  }

  private static <T> T column(Sql sql, String column, LogEntry entry, Sql.RowReader<T> reader) {
    return sql
        .query("select " + column + " from message_log where id = ?", reader, entry.id)
        .stream()
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("The message has just been erased."));
  }

  /** Newest first, with one row more than the limit if there is one. */
  public List<LogEntry> search(Sql sql, LogFilter filter, int limit) {
    Where where = new Where();
    where.given(filter.channel(), "channel = ?", channel -> channel);
    where.given(filter.profile(), "profile = ?", profile -> profile);
    where.given(filter.peer(), "conversationId in ?", peer -> conversationsOf(sql, filter, peer));
    where.given(filter.stubref(), "stubref = ?", MessageLog::stubref);
    where.given(filter.routeKind(), "routeKind = ?", MessageLog::routeKind);
    where.given(filter.from(), "receivedAt >= ?", from -> RequestParameters.time(from, "from"));
    where.given(
        filter.from(), "id >= ?", from -> Ids.lowestAt(RequestParameters.time(from, "from")));
    where.given(filter.to(), "receivedAt < ?", to -> RequestParameters.time(to, "to"));
    where.given(filter.to(), "id < ?", to -> Ids.aboveRowsBefore(RequestParameters.time(to, "to")));
    where.given(filter.cursor(), "id < ?", RequestParameters::cursor);
    if (filter.parked() != null) {
      where.clauses.add(
          RequestParameters.flag(filter.parked(), "parked")
              ? "parkedReason is not null"
              : "parkedReason is null");
    }
    return find(
            "from LogEntry where " + String.join(" and ", where.clauses) + " order by id desc",
            where.arguments.toArray())
        .range(0, limit)
        .list();
  }

  /** The conversations that this identifier names, in every profile that the filter allows. */
  private List<UUID> conversationsOf(Sql sql, LogFilter filter, String peer) {
    List<ProfileId> profiles =
        filter.channel() != null && filter.profile() != null
            ? List.of(new ProfileId(filter.channel(), filter.profile()))
            : sql.query(
                "select channel, name from profile where channel = coalesce(?, channel) and name ="
                    + " coalesce(?, name)",
                row -> new ProfileId(row.getString(1), row.getString(2)),
                filter.channel(),
                filter.profile());
    List<UUID> ids = new ArrayList<>();
    List<RequestException> refusals = new ArrayList<>();
    for (ProfileId profile : profiles) {
      try {
        conversations
            .idOf(profile, conversations.addressing(profile.channel()).identifier(peer))
            .ifPresent(ids::add);
      } catch (RequestException notOfThisChannel) {
        refusals.add(notOfThisChannel);
      }
    }
    if (!refusals.isEmpty() && refusals.size() == profiles.size()) {
      throw refusals.get(0);
    }
    return ids;
  }

  private static String stubref(String typed) {
    return Stubref.parse(typed)
        .orElseThrow(
            () -> RequestException.invalid("stubref", "must be 1 to 128 of A-Z a-z 0-9 _ -"))
        .value();
  }

  private static String routeKind(String typed) {
    return Arrays.stream(RouteKind.values())
        .map(RouteKind::label)
        .filter(typed::equalsIgnoreCase)
        .findFirst()
        .orElseThrow(
            () ->
                RequestException.invalid(
                    "route_kind", "must be one of " + Json.write(RouteKind.values())));
  }

  private static final class Where {
    final List<String> clauses = new ArrayList<>(List.of("true = true"));
    final List<Object> arguments = new ArrayList<>();

    void given(@Nullable String value, String clause, Function<String, Object> argument) {
      if (value != null) {
        arguments.add(argument.apply(value));
        clauses.add(clause + arguments.size());
      }
    }
  }
}
