package dev.switchboard.inbound.log;

import dev.switchboard.conversation.Conversations;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileService;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Queries the entries of the log. Call it inside a transaction with entities. */
@ApplicationScoped
class LogRepository implements PanacheRepositoryBase<LogEntry, UUID> {
  private final Conversations conversations;
  private final ProfileService profiles;

  LogRepository(Conversations conversations, ProfileService profiles) {
    this.conversations = conversations;
    this.profiles = profiles;
  }

  /** Returns the newest matching entries, with one more than the limit if there is one. */
  List<LogEntry> matching(Sql sql, LogFilter filter, int limit) {
    Where where = new Where();
    where.add(filter.channel(), "channel = ?", channel -> channel);
    where.add(filter.profile(), "profile = ?", profile -> profile);
    where.add(
        filter.peer(),
        "storedConversationId in ?",
        peer -> Conversations.withMovingIds(sql, conversationsOf(peer, filter)));
    where.add(filter.stubref(), "stubref = ?", stubref -> stubref.value());
    where.add(filter.routeKind(), "routeKind = ?", kind -> kind.label());
    where.add(filter.before(), "id < ?", before -> before);
    where.add(filter.from(), "receivedAt >= ?", from -> from);
    where.add(filter.to(), "receivedAt < ?", to -> to);
    // The time has no index, but ids sort by time, so these bounds let the primary key serve.
    where.add(filter.from(), "id >= ?", Ids::lowestAt);
    where.add(filter.to(), "id < ?", Ids::aboveRowsBefore);
    if (filter.parked() != null) {
      where.clauses.add(filter.parked() ? "parkedReason is not null" : "parkedReason is null");
    }
    return find("from LogEntry " + where.clauses + " order by id desc", where.arguments.toArray())
        .range(0, limit)
        .list();
  }

  /** Looks the peer up in each allowed profile. It throws if no channel accepts its format. */
  private List<UUID> conversationsOf(String peer, LogFilter filter) {
    List<ProfileId> candidates = profiles.idsMatching(filter.channel(), filter.profile());
    List<UUID> ids = new ArrayList<>();
    List<RequestException> refusals = new ArrayList<>();
    for (ProfileId profile : candidates) {
      try {
        conversations
            .idOf(profile, conversations.requireChannel(profile.channel()).identifier(peer))
            .ifPresent(ids::add);
      } catch (RequestException notOfThisChannel) {
        refusals.add(notOfThisChannel);
      }
    }
    if (!refusals.isEmpty() && refusals.size() == candidates.size()) {
      throw refusals.get(0);
    }
    return ids;
  }

  private static final class Where {
    final StringJoiner clauses = new StringJoiner(" and ", "where ", "").setEmptyValue("");
    final List<Object> arguments = new ArrayList<>();

    /** Adds the clause, which must end in its one parameter, unless the value is null. */
    <T> void add(@Nullable T value, String clause, Function<T, Object> toArgument) {
      if (value != null) {
        arguments.add(toArgument.apply(value));
        clauses.add(clause + arguments.size());
      }
    }
  }
}
