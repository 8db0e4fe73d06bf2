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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tracks which conversation each identifier names while one transaction opens and merges
 * conversations. It runs no SQL. A key is the hash of an identifier within its profile.
 */
final class Identities {
  final Map<UUID, KnownIdentifier> added = new HashMap<>();
  final Set<UUID> removedKeys = new HashSet<>();

  /** Maps the id of each absorbed conversation to its absorber's, in the order of merging. */
  final Map<UUID, UUID> merges = new LinkedHashMap<>();

  private final Instant now;
  private final Map<UUID, Conversation> byKey = new HashMap<>();
  private final Map<UUID, Conversation> byId = new LinkedHashMap<>();
  private final Set<UUID> busyKeys = new HashSet<>();

  /** A stored key. Its conversation is null while another transaction holds the lock. */
  record LockedKey(UUID key, @Nullable Conversation conversation) {}

  Identities(Instant now, List<LockedKey> keys, List<Conversation> alsoLocked) {
    this.now = now;
    for (LockedKey locked : keys) {
      Conversation conversation = locked.conversation();
      if (conversation == null) {
        busyKeys.add(locked.key());
      } else {
        // Each key brings its own copy of the row, and all must share one.
        byKey.put(locked.key(), byId.computeIfAbsent(conversation.id, id -> conversation));
      }
    }
    alsoLocked.forEach(conversation -> byId.putIfAbsent(conversation.id, conversation));
  }

  List<Conversation> all() {
    return List.copyOf(byId.values());
  }

  @Nullable Conversation withId(UUID id) {
    Conversation conversation = byId.get(id);
    return conversation == null ? null : conversation.survivor();
  }

  boolean isBusy(PeerLookup lookup) {
    return !busyKeys.isEmpty() && !Collections.disjoint(busyKeys, lookup.keys());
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

  /** Merges the conversations that the lookup names, and {@code also}, into the oldest of them. */
  Placement merge(PeerLookup lookup, @Nullable Conversation also) {
    List<UUID> keys = keysInUse(lookup);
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
    if (!lookup.peerIdentifiers().released().isEmpty()) {
      release(survivor, lookup);
    }
    return new Placement(survivor, absorbed);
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
    for (Identifier released : peer.released()) {
      UUID key = lookup.keys().get(peer.identifiers().indexOf(released));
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

  /** Leaves out the keys that the person has given up, unless this item is itself such a change. */
  private List<UUID> keysInUse(PeerLookup lookup) {
    List<UUID> keys = new ArrayList<>(lookup.keys());
    if (lookup.peerIdentifiers().released().isEmpty()) {
      for (Conversation conversation : named(lookup.keys())) {
        keys.removeIf(
            key -> conversation.released().contains(key) && !conversation.equals(byKey.get(key)));
      }
    }
    return keys.isEmpty() ? lookup.keys() : keys;
  }

  private void release(Conversation conversation, PeerLookup lookup) {
    Set<UUID> released = new LinkedHashSet<>(conversation.released());
    lookup.keys().forEach(released::remove);
    for (Identifier identifier : lookup.peerIdentifiers().released()) {
      UUID key = identifier.keyIn(lookup.profile());
      byKey.remove(key);
      added.remove(key);
      removedKeys.add(key);
      released.add(key);
    }
    conversation.setReleased(released);
  }
}
