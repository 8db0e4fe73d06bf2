package dev.switchboard.conversation;

import dev.switchboard.conversation.ConversationTransaction.Placement;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Ids;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tracks which conversation each identifier names while one transaction opens and merges
 * conversations. It writes nothing. A key is the hash of an identifier within its profile.
 */
final class Identities {
  final Map<UUID, KnownIdentifier> added = new HashMap<>();
  final Set<UUID> removedKeys = new HashSet<>();

  /** Maps each key that was released here to the id of the conversation that gave it up. */
  final Map<UUID, UUID> released = new HashMap<>();

  /** Maps the id of each absorbed conversation to its absorber's, in the order of merging. */
  final Map<UUID, UUID> merges = new LinkedHashMap<>();

  private final Instant now;
  private final Map<UUID, Conversation> byKey = new HashMap<>();
  private final Map<UUID, Conversation> byId = new LinkedHashMap<>();
  private final Set<UUID> busyKeys = new HashSet<>();
  private final Map<UUID, Conversation> byMovingId = new HashMap<>();
  private final Map<UUID, UUID> formerOwners = new HashMap<>();
  private final Function<List<UUID>, List<KnownIdentifier>> stored;

  /** A stored key. Its conversation is null while another transaction holds the lock. */
  record LockedKey(UUID key, @Nullable Conversation conversation) {}

  /** {@code stored} reads the identifiers that are stored under some conversation ids. */
  Identities(
      Instant now,
      List<LockedKey> keys,
      List<Conversation> alsoLocked,
      Function<List<UUID>, List<KnownIdentifier>> stored) {
    this.now = now;
    this.stored = stored;
    for (LockedKey locked : keys) {
      Conversation conversation = locked.conversation();
      if (conversation == null) {
        busyKeys.add(locked.key());
      } else {
        // Each key brings its own copy of the row, and all must share one.
        byKey.put(locked.key(), register(conversation));
      }
    }
    alsoLocked.forEach(this::register);
  }

  /** Returns the keys of the addressed lookups, except those of a peer who has written. */
  List<UUID> possiblyReleased(List<PeerLookup> lookups) {
    return lookups.stream()
        .filter(lookup -> lookup.isAddressed() && !isBusy(lookup))
        .filter(lookup -> named(lookup.keys()).stream().noneMatch(Conversation::hasWritten))
        .map(lookup -> lookup.keys().get(0))
        .toList();
  }

  /** Takes the id of each key's former owner, and those of the owners that could be locked. */
  void addFormerOwners(Map<UUID, UUID> idByKey, List<Conversation> locked) {
    formerOwners.putAll(idByKey);
    locked.forEach(this::register);
  }

  List<Conversation> all() {
    return List.copyOf(byId.values());
  }

  @Nullable Conversation withId(UUID id) {
    Conversation conversation = byId.getOrDefault(id, byMovingId.get(id));
    return conversation == null ? null : conversation.survivor();
  }

  boolean isBusy(PeerLookup lookup) {
    UUID former = formerOwnerId(lookup);
    return (former != null && withId(former) == null)
        || (!busyKeys.isEmpty() && !Collections.disjoint(busyKeys, lookup.keys()));
  }

  /** Returns who gave up the identifier of an addressed lookup, if nobody has used it since. */
  @Nullable Conversation formerOwner(PeerLookup lookup) {
    UUID id = formerOwnerId(lookup);
    return id == null ? null : withId(id);
  }

  @Nullable Conversation holderOf(UUID key) {
    return byKey.get(key);
  }

  /** Reads the conversation's identifiers, and applies this transaction's changes to them. */
  List<KnownIdentifier> identifiersOf(Conversation conversation) {
    List<UUID> ids = conversation.allIds();
    return Stream.concat(
            stored.apply(ids).stream().filter(known -> !removedKeys.contains(known.key)),
            added.values().stream().filter(known -> ids.contains(known.conversationId)))
        .toList();
  }

  List<Conversation> named(List<UUID> keys) {
    List<Conversation> named = new ArrayList<>(1);
    for (UUID key : keys) {
      Conversation conversation = byKey.get(key);
      if (conversation != null && !named.contains(conversation)) {
        named.add(conversation);
      }
    }
    return named;
  }

  /** Returns the conversation that a chat moves away from, unless the move is already known. */
  Optional<Conversation> movedFrom(PeerLookup move) {
    return Optional.ofNullable(byKey.get(move.keys().get(0)))
        .filter(from -> !from.equals(byKey.get(move.keys().get(1))));
  }

  /**
   * Merges the conversations that these keys of the lookup name, and {@code also}, into the oldest
   * of them. The survivor gets the keys that are free.
   */
  Placement merge(PeerLookup lookup, List<UUID> keys, @Nullable Conversation also) {
    List<Conversation> named = named(keys);
    if (also != null && !named.contains(also)) {
      named.add(also);
    }
    named.sort(Comparator.comparing(Conversation::id));
    Conversation survivor = named.isEmpty() ? open(lookup) : named.get(0);
    List<Conversation> absorbed = named.size() > 1 ? named.subList(1, named.size()) : List.of();
    for (Conversation younger : absorbed) {
      survivor.absorb(younger, now);
      byKey.replaceAll((key, conversation) -> conversation.survivor());
      merges.put(younger.id, survivor.id);
    }
    for (int i = 0; i < lookup.keys().size(); i++) {
      UUID key = lookup.keys().get(i);
      if (keys.contains(key)) {
        addIfFree(survivor, key, lookup.peerIdentifiers().identifiers().get(i).value());
      }
    }
    return new Placement(survivor, absorbed);
  }

  /** Frees a key that is the conversation's or nobody's, and remembers who gave it up. */
  void release(Conversation conversation, UUID key) {
    byKey.remove(key);
    added.remove(key);
    removedKeys.add(key);
    noteReleased(conversation, key);
  }

  void noteReleased(Conversation conversation, UUID key) {
    released.put(key, conversation.id);
    conversation.giveUp(key);
  }

  /** Returns the conversation of the first known identifier, or opens one. It never merges. */
  Conversation firstKnown(PeerLookup lookup) {
    PeerIdentifiers peer = lookup.peerIdentifiers();
    int identifiers = peer.identifiers().size();
    List<Conversation> named = named(lookup.keys().subList(0, identifiers));
    Conversation conversation = named.isEmpty() ? open(lookup) : named.get(0);
    if (named.isEmpty()) {
      Stream.concat(Stream.of(Identifier.exact(peer.peer())), peer.awaits().stream())
          .forEach(name -> addIfFree(conversation, name.keyIn(lookup.profile()), name.value()));
    }
    for (Identifier usedUp : peer.released()) {
      UUID key = lookup.keys().get(peer.identifiers().indexOf(usedUp));
      if (byKey.remove(key) != null && added.remove(key) == null) {
        removedKeys.add(key);
      }
    }
    for (int i = 0; i < peer.gains().size(); i++) {
      addIfFree(conversation, lookup.keys().get(identifiers + i), peer.gains().get(i).value());
    }
    return conversation;
  }

  private Conversation open(PeerLookup lookup) {
    Conversation conversation =
        new Conversation(Ids.next(now), lookup.profile(), lookup.peerIdentifiers().peer());
    conversation.changed.add(Conversation.ColumnGroup.OPENED);
    byId.put(conversation.id, conversation);
    return conversation;
  }

  private void addIfFree(Conversation conversation, UUID key, String value) {
    if (byKey.putIfAbsent(key, conversation) == null) {
      added.put(key, new KnownIdentifier(key, conversation.id, value));
    }
  }

  private Conversation register(Conversation locked) {
    Conversation conversation = byId.computeIfAbsent(locked.id, id -> locked);
    conversation.absorbedIds.forEach(id -> byMovingId.put(id, conversation));
    return conversation;
  }

  private @Nullable UUID formerOwnerId(PeerLookup lookup) {
    return lookup.isAddressed() ? formerOwners.get(lookup.keys().get(0)) : null;
  }
}
