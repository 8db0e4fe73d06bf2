package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;

import dev.switchboard.message.Ids;
import dev.switchboard.message.MessageRef;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Specific-reply records. Call it under the conversation's lock. */
@ApplicationScoped
public class SpecificReplies implements PanacheRepositoryBase<SpecificReply, UUID> {
  /** A record that a quoted message may mean. One that has expired only explains a route. */
  record Candidate(
      UUID conversationId,
      UUID tokenKey,
      String providerMessageId,
      String uuid,
      Instant expiresAt) {}

  /** Replaces any record for the same message. */
  public void set(
      Conversation conversation, MessageRef message, String uuid, Instant now, Instant expiresAt) {
    delete(
        "conversationId = ?1 and tokenKey = ?2 and providerMessageId = ?3",
        conversation.id,
        message.key(),
        message.id());
    persist(new SpecificReply(Ids.next(now), conversation.id, message, uuid, expiresAt));
  }

  static void insertAll(Sql sql, List<SpecificReply> added) {
    sql.update(
        "insert into specific_reply (id, conversation_id, token_key, provider_message_id,"
            + " specificreply_uuid, expires_at) select * from unnest(?, ?, ?, ?, ?, ?)",
        Column.uuid(added, row -> row.id),
        Column.uuid(added, row -> row.conversationId),
        Column.uuid(added, row -> row.tokenKey),
        Column.text(added, row -> row.providerMessageId),
        Column.text(added, row -> row.specificreplyUuid),
        Column.time(added, row -> row.expiresAt));
  }

  static void removeAll(Sql sql, Set<UUID> conversations) {
    sql.update(
        "delete from specific_reply where conversation_id = any (?)", Column.uuid(conversations));
  }

  /** For pairs of conversation and token key, newest first. */
  static List<Candidate> candidates(Sql sql, Set<Map.Entry<UUID, UUID>> wanted) {
    return sql.query(
        """
        select conversation_id, token_key, provider_message_id, specificreply_uuid, expires_at
        from unnest(?, ?) as wanted (conversation_id, token_key) join specific_reply using (conversation_id, token_key)
        order by id desc
        """,
        row ->
            new Candidate(
                row.getObject(1, UUID.class),
                row.getObject(2, UUID.class),
                row.getString(3),
                row.getString(4),
                requireNonNull(Sql.instant(row, "expires_at"))),
        Column.uuid(wanted, Map.Entry::getKey),
        Column.uuid(wanted, Map.Entry::getValue));
  }

  /** The exact id wins. Another form of it counts only if that leaves no doubt. */
  static @Nullable Candidate choose(List<Candidate> sameToken, MessageRef quoted) {
    for (Candidate candidate : sameToken) {
      if (candidate.providerMessageId().equals(quoted.id())) {
        return candidate;
      }
    }
    return sameToken.stream().map(Candidate::uuid).distinct().count() == 1
        ? sameToken.get(0)
        : null;
  }
}
