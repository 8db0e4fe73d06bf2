package dev.switchboard.conversation;

import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.message.Ids;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The specific-reply records that one transaction reads, adds and ends. */
final class QuotedMessages {
  private final Identities identities;
  private final Instant now;
  private final Map<UUID, List<SpecificReplies.Candidate>> byToken = new HashMap<>();
  private final List<SpecificReply> added = new ArrayList<>();
  private final Set<UUID> ended = new HashSet<>();

  QuotedMessages(Identities identities, Instant now) {
    this.identities = identities;
    this.now = now;
  }

  /**
   * An earlier item may tie a quote's sender to another conversation, so that one's are read too.
   */
  void load(Sql sql, List<PeerLookup> batch, List<Map.Entry<PeerLookup, MessageRef>> quotes) {
    Map<UUID, UUID> towardsRoot = new HashMap<>();
    for (PeerLookup lookup : batch) {
      UUID root = root(towardsRoot, lookup.keys().get(0));
      Stream.concat(
              lookup.keys().stream(),
              identities.known(lookup.keys()).stream().map(Conversation::id))
          .forEach(name -> towardsRoot.put(root(towardsRoot, name), root));
    }
    Map<UUID, Set<Conversation>> linked = new HashMap<>();
    for (PeerLookup lookup : batch) {
      linked
          .computeIfAbsent(root(towardsRoot, lookup.keys().get(0)), root -> new HashSet<>())
          .addAll(identities.known(lookup.keys()));
    }
    Set<Map.Entry<UUID, UUID>> wanted = new HashSet<>();
    for (Map.Entry<PeerLookup, MessageRef> quote : quotes) {
      UUID token = quote.getValue().key();
      linked
          .getOrDefault(root(towardsRoot, quote.getKey().keys().get(0)), Set.of())
          .forEach(conversation -> wanted.add(Map.entry(conversation.id, token)));
    }
    if (!wanted.isEmpty()) {
      SpecificReplies.candidates(sql, wanted)
          .forEach(found -> sameToken(found.tokenKey()).add(found));
    }
  }

  @Nullable String uuidFor(Conversation conversation, MessageRef quoted) {
    SpecificReplies.Candidate live = choose(conversation, quoted, true);
    return live == null ? null : live.uuid();
  }

  /** The live record, or else one that has expired. */
  RoutingEvidence.@Nullable Held heldFor(Conversation conversation, MessageRef quoted) {
    return Optional.ofNullable(choose(conversation, quoted, true))
        .or(() -> Optional.ofNullable(choose(conversation, quoted, false)))
        .map(
            found ->
                new RoutingEvidence.Held(
                    found.uuid(), null, RoutingEvidence.Held.leftAt(now, found.expiresAt())))
        .orElse(null);
  }

  private SpecificReplies.@Nullable Candidate choose(
      Conversation conversation, MessageRef quoted, boolean live) {
    return SpecificReplies.choose(
        byToken.getOrDefault(quoted.key(), List.of()).stream()
            .filter(candidate -> candidate.expiresAt().isAfter(now) == live)
            .filter(
                candidate ->
                    identities.survivor(candidate.conversationId()).equals(conversation.id))
            .toList(),
        quoted);
  }

  void add(Conversation conversation, MessageRef message, String uuid, Instant expiresAt) {
    added.add(new SpecificReply(Ids.next(now), conversation.id, message, uuid, expiresAt));
    sameToken(message.key())
        .add(
            0,
            new SpecificReplies.Candidate(
                conversation.id, message.key(), message.id(), uuid, expiresAt));
  }

  /** For a chat that has moved, where their ids would come to name other messages. */
  void end(Conversation conversation) {
    ended.add(conversation.id);
    byToken
        .values()
        .forEach(found -> found.removeIf(one -> one.conversationId().equals(conversation.id)));
  }

  void save(Sql sql) {
    if (!ended.isEmpty()) {
      SpecificReplies.removeAll(sql, ended);
    }
    if (!added.isEmpty()) {
      SpecificReplies.insertAll(sql, added);
    }
  }

  private List<SpecificReplies.Candidate> sameToken(UUID token) {
    return byToken.computeIfAbsent(token, unseen -> new ArrayList<>());
  }

  /** Union-find, which halves each way that it walks. */
  private static UUID root(Map<UUID, UUID> towardsRoot, UUID name) {
    UUID at = name;
    for (UUID next = towardsRoot.getOrDefault(at, at);
        !next.equals(at);
        next = towardsRoot.getOrDefault(at, at)) {
      UUID beyond = towardsRoot.getOrDefault(next, next);
      towardsRoot.put(at, beyond);
      at = beyond;
    }
    return at;
  }
}
