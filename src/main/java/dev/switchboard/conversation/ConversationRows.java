package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;

import dev.switchboard.conversation.Conversation.ColumnGroup;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The SQL behind {@link ConversationTransaction}. It is written by hand because it is on every
 * message's path, where one statement must serve a whole batch.
 */
@Singleton
final class ConversationRows {
  /** Only a conversation with released keys can have absorbed another, so few need the subquery. */
  private static final String SELECT =
      """
      select id, channel, profile, peer, sequence, last_heard_at, reply_context, send_due_at, released_keys,
        stubsession_stubref, stubsession_action, stubsession_set_at, stubsession_expires_at,
        nextreply_stubref, nextreply_action, nextreply_set_at, nextreply_expires_at, used_nextreply,
        case when released_keys is not null then array(
          select absorbed.id from absorbed_conversation as absorbed where survivor_id = conversation.id and moving) end as moving_ids
      from conversation where sequence <> %d
      """
          .formatted(Conversation.ABSORBED);

  private static final String LOCK_BY_KEY =
      """
      select known.key, locked.*
      from conversation_identifier as known
      left join lateral (%s and id = known.conversation_id for no key update skip locked) as locked on true
      where known.key = any (?)
      """
          .formatted(SELECT);

  private static final String LOCK_DUE =
      """
      select due.* from unnest(?::smallint[]) as level, lateral (
        %s and channel = ? and profile = ? and send_priority = level and send_due_at <= ?
        order by send_due_at limit ? for no key update skip locked) as due
      limit ?
      """
          .formatted(SELECT);

  /** The rows in other tables that follow a conversation through a merge or an erasure. */
  final DependentRows dependents;

  ConversationRows(@All List<ConversationData> data) {
    this.dependents = new DependentRows(data);
  }

  /** Skips locked rows, so that a frozen node stalls no batch and batches cannot deadlock. */
  List<Identities.LockedKey> lock(Sql sql, List<PeerLookup> lookups) {
    if (lookups.isEmpty()) {
      return List.of();
    }
    return sql.query(
        LOCK_BY_KEY,
        row -> new Identities.LockedKey(row.getObject("key", UUID.class), conversation(row)),
        keysOf(lookups));
  }

  /** Locks in the order of the ids, so that two waiting transactions cannot deadlock. */
  void awaitLocks(Sql sql, List<PeerLookup> lookups) {
    sql.query(
        """
        select from conversation
        where id = any (array(
          select conversation_id from conversation_identifier where key = any (?)
          union all select conversation_id from released_identifier where key = any (?)))
        order by id for no key update
        """,
        row -> true,
        keysOf(lookups),
        keysOf(lookups.stream().filter(PeerLookup::isAddressed).toList()));
  }

  List<Conversation> lockById(Sql sql, Collection<UUID> ids) {
    if (ids.isEmpty()) {
      return List.of();
    }
    return sql.query(
        SELECT + "and id = any (?) for no key update skip locked",
        row -> requireNonNull(conversation(row)),
        Column.uuid(ids));
  }

  List<Conversation> awaitById(Sql sql, Collection<UUID> ids) {
    return sql.query(
        SELECT + "and id = any (?) order by id for no key update",
        row -> requireNonNull(conversation(row)),
        Column.uuid(ids));
  }

  /** Replaces the id of each absorbed conversation with its survivor's, and drops erased ones. */
  List<UUID> survivors(Sql sql, Collection<UUID> ids) {
    return sql.queryIds(
        """
        select id from conversation where sequence <> %d
          and id = any (? || array(select survivor_id from absorbed_conversation where id = any (?)))
        """
            .formatted(Conversation.ABSORBED),
        Column.uuid(ids),
        Column.uuid(ids));
  }

  /** Each urgency is a separate range of the index, and the outer limit ends the scan early. */
  List<Conversation> lockDueToSend(
      Sql sql, ProfileId profile, List<Long> urgencies, Instant now, int limit) {
    return sql.query(
        LOCK_DUE,
        row -> requireNonNull(conversation(row)),
        Column.bigint(urgencies, urgency -> urgency),
        profile.channel(),
        profile.name(),
        now,
        limit,
        limit);
  }

  void write(Sql sql, List<Conversation> conversations) {
    List<Conversation> opened = changed(conversations, ColumnGroup.OPENED);
    if (!opened.isEmpty()) {
      insert(sql, opened);
    }
    List<Conversation> active = changed(conversations, ColumnGroup.ACTIVITY);
    active.removeIf(conversation -> conversation.changed.contains(ColumnGroup.OPENED));
    if (!active.isEmpty()) {
      updateActivity(sql, active);
    }
    List<Conversation> rerouted = changed(conversations, ColumnGroup.RECORDS);
    if (!rerouted.isEmpty()) {
      updateRecords(sql, rerouted);
    }
    for (Conversation conversation : changed(conversations, ColumnGroup.RELEASED_KEYS)) {
      sql.update(
          "update conversation set released_keys = ? where id = ?",
          Column.uuid(conversation.released()),
          conversation.id);
    }
  }

  private static List<Conversation> changed(List<Conversation> conversations, ColumnGroup columns) {
    List<Conversation> changed = new ArrayList<>(conversations);
    changed.removeIf(conversation -> !conversation.changed.contains(columns));
    return changed;
  }

  private static void insert(Sql sql, Collection<Conversation> opened) {
    sql.update(
        "insert into conversation (id, channel, profile, peer, sequence, last_heard_at,"
            + " reply_context) select * from unnest(?, ?, ?, ?, ?, ?, ?)",
        Column.uuid(opened, row -> row.id),
        Column.text(opened, row -> row.channel),
        Column.text(opened, row -> row.profile),
        Column.text(opened, row -> row.peer),
        Column.bigint(opened, row -> row.sequence),
        Column.time(opened, row -> row.windowOpenedAt),
        Column.text(opened, row -> row.replyContext));
  }

  private static void updateActivity(Sql sql, Collection<Conversation> changed) {
    sql.update(
        """
        update conversation set sequence = new.sequence, last_heard_at = new.last_heard_at,
          reply_context = new.reply_context
        from unnest(?, ?, ?, ?) as new (id, sequence, last_heard_at, reply_context) where conversation.id = new.id
        """,
        Column.uuid(changed, row -> row.id),
        Column.bigint(changed, row -> row.sequence),
        Column.time(changed, row -> row.windowOpenedAt),
        Column.text(changed, row -> row.replyContext));
  }

  private static void updateRecords(Sql sql, Collection<Conversation> changed) {
    Column.Getter<Conversation, StubBinding> session = Conversation::stubSession;
    Column.Getter<Conversation, StubBinding> next = Conversation::nextReply;
    sql.update(
        """
        update conversation set (
            stubsession_stubref, stubsession_action, stubsession_set_at, stubsession_expires_at,
            nextreply_stubref, nextreply_action, nextreply_set_at, nextreply_expires_at, used_nextreply)
          = (s_stubref, s_action, s_set_at, s_expires_at, n_stubref, n_action, n_set_at, n_expires_at, used)
        from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
          as new (id, s_stubref, s_action, s_set_at, s_expires_at, n_stubref, n_action, n_set_at, n_expires_at, used)
        where conversation.id = new.id
        """,
        Column.uuid(changed, row -> row.id),
        Column.text(changed, field(session, StubBinding::stubref)),
        Column.text(changed, field(session, StubBinding::action)),
        Column.time(changed, field(session, StubBinding::setAt)),
        Column.time(changed, field(session, StubBinding::expiresAt)),
        Column.text(changed, field(next, StubBinding::stubref)),
        Column.text(changed, field(next, StubBinding::action)),
        Column.time(changed, field(next, StubBinding::setAt)),
        Column.time(changed, field(next, StubBinding::expiresAt)),
        Column.text(changed, row -> row.usedNextReply));
  }

  private static <V> Column.Getter<Conversation, V> field(
      Column.Getter<Conversation, StubBinding> binding, Column.Getter<StubBinding, V> field) {
    return row -> Optional.ofNullable(binding.get(row)).map(field::get).orElse(null);
  }

  private static Column keysOf(List<PeerLookup> lookups) {
    Set<UUID> keys = new HashSet<>();
    lookups.forEach(lookup -> keys.addAll(lookup.keys()));
    return Column.uuid(keys);
  }

  private static @Nullable Conversation conversation(ResultSet row) throws SQLException {
    UUID id = row.getObject("id", UUID.class);
    if (id == null) {
      return null;
    }
    ProfileId profile = new ProfileId(row.getString("channel"), row.getString("profile"));
    Conversation conversation = new Conversation(id, profile, row.getString("peer"));
    conversation.sequence = row.getLong("sequence");
    conversation.replyContext = row.getString("reply_context");
    conversation.sendDueAt = Sql.instant(row, "send_due_at");
    conversation.windowOpenedAt = Sql.instant(row, "last_heard_at");
    conversation.stubSession = binding(row, "stubsession");
    conversation.nextReply = binding(row, "nextreply");
    conversation.usedNextReply = row.getString("used_nextreply");
    Array released = row.getArray("released_keys");
    conversation.releasedKeys = released == null ? null : List.of((UUID[]) released.getArray());
    Array moving = row.getArray("moving_ids");
    conversation.absorbedIds = moving == null ? List.of() : List.of((UUID[]) moving.getArray());
    return conversation;
  }

  private static @Nullable StubBinding binding(ResultSet row, String kind) throws SQLException {
    String stubref = row.getString(kind + "_stubref");
    return stubref == null
        ? null
        : new StubBinding(
            stubref,
            row.getString(kind + "_action"),
            requireNonNull(Sql.instant(row, kind + "_set_at")),
            Sql.instant(row, kind + "_expires_at"));
  }
}
