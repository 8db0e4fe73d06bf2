package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;

import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.message.Ids;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The specific-reply records that one transaction reads and changes. Each says that a reply to one
 * outgoing message carries a uuid.
 */
public final class SpecificReplies {
  private final Sql sql;
  private final Instant now;
  private final Identities identities;

  /** The records by token, newest first. All forms of one message id have the same token. */
  private final Map<UUID, List<SpecificReply>> byToken = new HashMap<>();

  private final List<SpecificReply> added = new ArrayList<>();
  private final List<SpecificReply> replacing = new ArrayList<>();
  private final Set<UUID> clearedConversations = new HashSet<>();

  private record SpecificReply(
      UUID conversationId, UUID token, String messageId, String uuid, Instant expiresAt) {}

  SpecificReplies(Sql sql, Instant now, Identities identities) {
    this.sql = sql;
    this.now = now;
    this.identities = identities;
  }

  /**
   * Reads, in one query, the records that the messages of a batch may quote. An earlier item may
   * merge the sender with another conversation, so all conversations that the batch connects to the
   * sender are searched.
   */
  public void load(List<PeerLookup> batch, List<Map.Entry<PeerLookup, MessageRef>> quotes) {
    if (quotes.isEmpty()) {
      return;
    }
    Map<UUID, Set<UUID>> connected = connect(batch);
    Set<Map.Entry<UUID, UUID>> wanted = new HashSet<>();
    for (Map.Entry<PeerLookup, MessageRef> quote : quotes) {
      UUID token = quote.getValue().key();
      requireNonNull(connected.get(quote.getKey().keys().get(0))).stream()
          .flatMap(id -> Stream.ofNullable(identities.withId(id)))
          .flatMap(conversation -> conversation.allIds().stream())
          .forEach(id -> wanted.add(Map.entry(id, token)));
    }
    if (!wanted.isEmpty()) {
      select(wanted).forEach(found -> withToken(found.token()).add(found));
    }
  }

  public void add(Conversation conversation, MessageRef message, String uuid, Instant expiresAt) {
    SpecificReply reply =
        new SpecificReply(conversation.id(), message.key(), message.id(), uuid, expiresAt);
    added.add(reply);
    withToken(reply.token()).add(0, reply);
  }

  /** Adds a record, and deletes any stored record for the same message. */
  public void replace(
      Conversation conversation, MessageRef message, String uuid, Instant expiresAt) {
    add(conversation, message, uuid, expiresAt);
    replacing.add(added.get(added.size() - 1));
  }

  /** Removes the records of a chat that has moved, because its message ids start again. */
  public void removeAll(Conversation conversation) {
    List<UUID> ids = conversation.allIds();
    clearedConversations.addAll(ids);
    byToken
        .values()
        .forEach(replies -> replies.removeIf(one -> ids.contains(one.conversationId())));
  }

  @Nullable String liveUuid(Conversation conversation, MessageRef quoted) {
    return match(conversation, quoted, /* live= */ true).map(SpecificReply::uuid).orElse(null);
  }

  /** Returns the live record, or else an expired one. */
  RoutingEvidence.@Nullable RecordSnapshot evidence(Conversation conversation, MessageRef quoted) {
    return match(conversation, quoted, /* live= */ true)
        .or(() -> match(conversation, quoted, /* live= */ false))
        .map(found -> RoutingEvidence.RecordSnapshot.of(found.uuid(), found.expiresAt(), now))
        .orElse(null);
  }

  void write() {
    if (!clearedConversations.isEmpty()) {
      sql.update(
          "delete from specific_reply where conversation_id = any (?)",
          Column.uuid(clearedConversations));
    }
    for (SpecificReply reply : replacing) {
      sql.update(
          "delete from specific_reply where (conversation_id, token_key, provider_message_id) = (?,"
              + " ?, ?)",
          reply.conversationId(),
          reply.token(),
          reply.messageId());
    }
    if (!added.isEmpty()) {
      sql.update(
          """
          insert into specific_reply (id, conversation_id, token_key, provider_message_id, specificreply_uuid, expires_at)
          select * from unnest(?, ?, ?, ?, ?, ?)
          """,
          Column.uuid(added, reply -> Ids.next(now)),
          Column.uuid(added, SpecificReply::conversationId),
          Column.uuid(added, SpecificReply::token),
          Column.text(added, SpecificReply::messageId),
          Column.text(added, SpecificReply::uuid),
          Column.time(added, SpecificReply::expiresAt));
    }
  }

  /** The exact id wins. Another form of the id counts only if all its records have one uuid. */
  private Optional<SpecificReply> match(
      Conversation conversation, MessageRef quoted, boolean live) {
    List<SpecificReply> candidates =
        byToken.getOrDefault(quoted.key(), List.of()).stream()
            .filter(reply -> reply.expiresAt().isAfter(now) == live)
            .filter(reply -> conversation.allIds().contains(reply.conversationId()))
            .toList();
    boolean unambiguous = candidates.stream().map(SpecificReply::uuid).distinct().count() == 1;
    return candidates.stream()
        .filter(reply -> reply.messageId().equals(quoted.id()))
        .findFirst()
        .or(() -> unambiguous ? Optional.of(candidates.get(0)) : Optional.empty());
  }

  /** Maps each key and conversation id to all those that the lookups link it with. */
  private Map<UUID, Set<UUID>> connect(List<PeerLookup> batch) {
    Map<UUID, Set<UUID>> groups = new HashMap<>();
    for (PeerLookup lookup : batch) {
      List<UUID> members = new ArrayList<>(lookup.keys());
      identities.named(lookup.keys()).forEach(conversation -> members.add(conversation.id()));
      List<Set<UUID>> joined =
          members.stream()
              .map(member -> groups.computeIfAbsent(member, alone -> new HashSet<>(Set.of(alone))))
              .toList();
      Set<UUID> largest = Collections.max(joined, Comparator.comparingInt(Set::size));
      for (Set<UUID> group : joined) {
        if (!largest.contains(group.iterator().next())) {
          largest.addAll(group);
          group.forEach(member -> groups.put(member, largest));
        }
      }
    }
    return groups;
  }

  private List<SpecificReply> select(Set<Map.Entry<UUID, UUID>> conversationsAndTokens) {
    return sql.query(
        """
        select conversation_id, token_key, provider_message_id, specificreply_uuid, expires_at
        from unnest(?, ?) as wanted (conversation_id, token_key) join specific_reply using (conversation_id, token_key)
        order by id desc
        """,
        row ->
            new SpecificReply(
                row.getObject(1, UUID.class),
                row.getObject(2, UUID.class),
                row.getString(3),
                row.getString(4),
                requireNonNull(Sql.instant(row, "expires_at"))),
        Column.uuid(conversationsAndTokens, Map.Entry::getKey),
        Column.uuid(conversationsAndTokens, Map.Entry::getValue));
  }

  private List<SpecificReply> withToken(UUID token) {
    return byToken.computeIfAbsent(token, unused -> new ArrayList<>());
  }
}
