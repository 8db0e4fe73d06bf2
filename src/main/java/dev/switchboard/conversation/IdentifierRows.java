package dev.switchboard.conversation;

import dev.switchboard.message.Identifier;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The SQL for the identifiers that conversations have, and for those that they have released. */
final class IdentifierRows {
  /**
   * True if somebody has used the identifier since its release: they have written, or the provider
   * has given another name for them. A routing record or a status alone does not count.
   */
  private static final String IS_USED =
      """
      exists (select from conversation_identifier as known join conversation on id = known.conversation_id
        where known.key = released.key and (sequence > 0 or last_heard_at is not null or exists (
          select from conversation_identifier as other where other.conversation_id = id and other.key <> known.key)))
      """;

  private IdentifierRows() {}

  static List<KnownIdentifier> of(Sql sql, Collection<UUID> conversations) {
    return sql.query(
        "select key, conversation_id, value from conversation_identifier where conversation_id ="
            + " any (?)",
        row ->
            new KnownIdentifier(
                row.getObject(1, UUID.class), row.getObject(2, UUID.class), row.getString(3)),
        Column.uuid(conversations));
  }

  /**
   * Maps each released key that nobody has used since to the conversation that released it.
   *
   * @param activeSince if it is given, the release or the owner's last message must be no earlier
   */
  static Map<UUID, UUID> formerOwners(
      Sql sql, Collection<UUID> keys, @Nullable Instant activeSince) {
    return sql
        .query(
            """
            select key, conversation_id from released_identifier as released
            where key = any (?) and not %s and exists (
              select from conversation where id = released.conversation_id and sequence <> %d
                and (?::timestamptz is null or greatest(released_at, last_heard_at) >= ?))
            """
                .formatted(IS_USED, Conversation.ABSORBED),
            row -> Map.entry(row.getObject(1, UUID.class), row.getObject(2, UUID.class)),
            Column.uuid(keys),
            activeSince,
            activeSince)
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** Keeps a used identifier from leading to its former owner again once this holder is gone. */
  static void forgetFormerOwners(Sql sql, UUID holder) {
    sql.update(
        """
        delete from released_identifier as released
        where key = any (array(select key from conversation_identifier where conversation_id = ?)) and
        """
            + IS_USED,
        holder);
  }

  /** If another node has just inserted one of the keys, this fails and the batch runs again. */
  static void write(Sql sql, Identities identities) {
    Set<UUID> removedKeys = identities.removedKeys;
    Collection<KnownIdentifier> added = identities.added.values();
    if (!removedKeys.isEmpty()) {
      sql.update(
          "delete from conversation_identifier where key = any (?)", Column.uuid(removedKeys));
    }
    if (!added.isEmpty()) {
      sql.update(
          "insert into conversation_identifier (key, conversation_id, value) select * from"
              + " unnest(?, ?, ?) order by 1",
          Column.uuid(added, row -> row.key),
          Column.uuid(added, row -> row.conversationId),
          Column.text(added, row -> row.value));
    }
    if (!identities.released.isEmpty()) {
      sql.update(
          """
          insert into released_identifier (key, conversation_id, released_at) select *, now() from unnest(?, ?) order by 1
          on conflict (key) do update set conversation_id = excluded.conversation_id, released_at = excluded.released_at
          """,
          Column.uuid(identities.released.entrySet(), Map.Entry::getKey),
          Column.uuid(identities.released.entrySet(), Map.Entry::getValue));
    }
  }

  static void assign(Sql sql, Conversation conversation, Identifier identifier) {
    sql.update(
        """
        insert into conversation_identifier (key, conversation_id, value) values (?, ?, ?)
        on conflict (key) do update set conversation_id = excluded.conversation_id
        """,
        identifier.keyIn(conversation.profileId()),
        conversation.id(),
        identifier.value());
  }
}
