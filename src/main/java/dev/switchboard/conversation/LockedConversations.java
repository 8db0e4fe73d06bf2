package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.RoutingOptions;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The conversations of one transaction, locked and held in memory so that each step sees the
 * effects of those before it. {@link #save} writes the changes.
 */
public final class LockedConversations {
  private final ConversationRows rows;
  private final Sql sql;
  private final Instant now;
  private final List<PeerLookup> lookups;
  private final Identities identities;
  private final QuotedMessages quotedMessages;
  private final Set<Conversation> counted = new LinkedHashSet<>();
  private final Set<Conversation> rebound = new LinkedHashSet<>();

  /** An item's conversation, and those that the item made it absorb. */
  public record Placement(Conversation conversation, List<Conversation> absorbed) {}

  /** Waits for no lock: see {@link #isBusy}. */
  public LockedConversations(
      ConversationRows rows, Sql sql, Instant now, List<PeerLookup> lookups) {
    this.rows = rows;
    this.sql = sql;
    this.now = now;
    this.lookups = lookups;
    this.identities =
        new Identities(now, lookups.isEmpty() ? List.of() : rows.lock(sql, keysOf(lookups)));
    this.quotedMessages = new QuotedMessages(identities, now);
  }

  /** Waits for the locks, for a caller that needs many at once or cannot come back later. */
  public static LockedConversations awaited(
      ConversationRows rows, Sql sql, Instant now, List<PeerLookup> lookups) {
    while (true) {
      rows.awaitLocks(sql, keysOf(lookups));
      LockedConversations locked = new LockedConversations(rows, sql, now, lookups);
      // A merge may have moved an identifier while this waited.
      if (lookups.stream().noneMatch(locked::isBusy)) {
        return locked;
      }
    }
  }

  /** Whether another transaction holds a conversation that this names. */
  public boolean isBusy(PeerLookup lookup) {
    return identities.isBusy(lookup);
  }

  /**
   * Locks a profile's free conversations whose queue is due, going through the urgencies in order.
   */
  public List<Conversation> lockDueToSend(ProfileId profile, List<Long> urgencies, int limit) {
    return rows.lockDueToSend(sql, profile, urgencies, now, limit).stream()
        .map(identities::hold)
        .toList();
  }

  /** Locks those that are free; {@link #held} tells which. */
  public void lockAlso(Collection<UUID> ids) {
    rows.lockById(sql, ids).forEach(identities::hold);
  }

  public @Nullable Conversation held(UUID id) {
    return identities.held(id);
  }

  /** Those that exist already. */
  public List<Conversation> named(PeerLookup lookup) {
    return identities.known(lookup.keys());
  }

  /** Its id, and those of the conversations that it has absorbed in this transaction. */
  public List<UUID> idsOf(Conversation conversation) {
    return identities.idsOf(conversation);
  }

  public UUID survivor(UUID id) {
    return identities.survivor(id);
  }

  /** Reads, in one query, the specific-reply records that these quotes may mean. */
  public void loadSpecificReplies(List<Map.Entry<PeerLookup, MessageRef>> quotes) {
    if (!quotes.isEmpty()) {
      quotedMessages.load(sql, lookups, quotes);
    }
  }

  public Placement place(PeerLookup lookup) {
    PeerIdentifiers.Linking linking = lookup.counterpart().linking();
    if (linking == PeerIdentifiers.Linking.FIRST_KNOWN) {
      return new Placement(identities.trace(lookup), List.of());
    }
    if (linking == PeerIdentifiers.Linking.MOVED) {
      Optional.ofNullable(identities.leftBy(lookup)).ifPresent(quotedMessages::end);
    }
    return identities.unite(lookup, null);
  }

  /** Gives a conversation another name. If that has a conversation too, the older one survives. */
  public Conversation link(Conversation conversation, PeerLookup name) {
    return identities.unite(name, conversation).conversation();
  }

  /** The records that are live for a message that quotes this one, or none. */
  public LiveRecords records(Conversation conversation, @Nullable MessageRef quoted) {
    return new LiveRecords(
        quoted == null ? null : quotedMessages.uuidFor(conversation, quoted),
        StubBinding.ifLive(conversation.nextReply, now),
        StubBinding.ifLive(conversation.stubSession, now));
  }

  /** What {@link #records} chooses from, with the rest of what decides a message's route. */
  public RoutingEvidence sighting(
      Conversation conversation, RoutingOptions options, RoutableMessage arrival) {
    MessageRef quoted = arrival.content().replyTo();
    return RoutingEvidence.of(
        options,
        arrival,
        quoted == null ? null : quotedMessages.heldFor(conversation, quoted),
        RoutingEvidence.Held.of(conversation.nextReply, now),
        UsedNextReply.seenAt(now, conversation.usedNextreply),
        RoutingEvidence.Held.of(conversation.stubSession, now));
  }

  /** Counts a message in, and gives its sequence. */
  public long count(Conversation conversation, @Nullable Instant heardAt) {
    heard(conversation, heardAt);
    conversation.sequence += 1;
    return conversation.sequence;
  }

  public void heard(Conversation conversation, @Nullable Instant heardAt) {
    conversation.heard(heardAt);
    counted.add(conversation);
  }

  /** For when the provider knows better that the reply window has closed. */
  public void heardNoLaterThan(Conversation conversation, Instant time) {
    if (conversation.wasHeardAfter(time)) {
      conversation.lastHeardAt = time;
      counted.add(conversation);
    }
  }

  /** Null leaves it as it is, and an empty text clears it. */
  public void setReplyContext(Conversation conversation, @Nullable String context) {
    if (context != null) {
      conversation.replyContext = context.isEmpty() ? null : context;
      counted.add(conversation);
    }
  }

  public void useNextReply(Conversation conversation, UUID message) {
    String stubref = requireNonNull(conversation.nextReply).stubref();
    setNextReply(conversation, null);
    conversation.usedNextreply = Json.write(new UsedNextReply(message, stubref, now));
  }

  public void setNextReply(Conversation conversation, @Nullable StubBinding next) {
    conversation.setNextReply(next);
    rebound.add(conversation);
  }

  public void setStubSession(Conversation conversation, @Nullable StubBinding session) {
    conversation.stubSession = session;
    rebound.add(conversation);
  }

  public void addSpecificReply(
      Conversation conversation, MessageRef message, String uuid, Instant expiresAt) {
    quotedMessages.add(conversation, message, uuid, expiresAt);
  }

  public void endSpecificReplies(Conversation moved) {
    quotedMessages.end(moved);
  }

  /** Call it last, so that a merge also moves the rows that this transaction has written. */
  public void save() {
    counted.addAll(identities.survivors);
    rebound.addAll(identities.survivors);
    counted.removeAll(identities.opened);
    unlessEmpty(identities.opened, rows::insert);
    unlessEmpty(counted, rows::updateCounters);
    unlessEmpty(rebound, rows::updateBindings);
    identities.saveIdentifiers(rows, sql);
    quotedMessages.save(sql);
    identities.saveMerges(rows, sql);
  }

  private void unlessEmpty(Set<Conversation> changes, BiConsumer<Sql, Set<Conversation>> write) {
    if (!changes.isEmpty()) {
      write.accept(sql, changes);
    }
  }

  private static Set<UUID> keysOf(List<PeerLookup> lookups) {
    Set<UUID> keys = new HashSet<>();
    lookups.forEach(lookup -> keys.addAll(lookup.keys()));
    return keys;
  }
}
