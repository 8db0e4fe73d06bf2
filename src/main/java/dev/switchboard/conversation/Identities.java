package dev.switchboard.conversation;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.Ids;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.platform.database.Sql;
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
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which conversation each identifier names, while one transaction opens, links and releases. */
final class Identities {
  final Set<Conversation> opened = new LinkedHashSet<>();
  final Set<Conversation> survivors = new LinkedHashSet<>();

  private final Instant now;
  private final Map<UUID, Conversation> byKey = new HashMap<>();
  private final Map<UUID, Conversation> byId = new HashMap<>();
  private final Set<UUID> busyKeys = new HashSet<>();
  private final Set<Conversation> renamed = new LinkedHashSet<>();
  private final Map<UUID, KnownIdentifier> added = new HashMap<>();
  private final Set<UUID> releasedKeys = new HashSet<>();
  private final Map<UUID, UUID> survivorOf = new LinkedHashMap<>();

  Identities(Instant now, List<ConversationRows.Found> locked) {
    this.now = now;
    for (ConversationRows.Found found : locked) {
      Conversation conversation = found.conversation();
      if (conversation == null) {
        busyKeys.add(found.key());
      } else {
        byKey.put(found.key(), hold(conversation));
      }
    }
  }

  /** Gives the copy that is already held, if there is one. */
  Conversation hold(Conversation conversation) {
    return byId.computeIfAbsent(conversation.id, id -> conversation);
  }

  @Nullable Conversation held(UUID id) {
    return byId.get(survivor(id));
  }

  boolean isBusy(PeerLookup lookup) {
    return !busyKeys.isEmpty() && !Collections.disjoint(busyKeys, lookup.keys());
  }

  List<Conversation> known(List<UUID> keys) {
    List<Conversation> named = new ArrayList<>(1);
    for (UUID key : keys) {
      Conversation conversation = byKey.get(key);
      if (conversation != null && !named.contains(conversation)) {
        named.add(conversation);
      }
    }
    return named;
  }

  /** The conversation that a move leaves behind. A move that is already known leaves none. */
  @Nullable Conversation leftBy(PeerLookup move) {
    Conversation from = byKey.get(move.keys().get(0));
    return from == null || from.equals(byKey.get(move.keys().get(1))) ? null : from;
  }

  /** With {@code also}, that conversation counts as one that the identifiers name. */
  LockedConversations.Placement unite(PeerLookup lookup, @Nullable Conversation also) {
    PeerIdentifiers counterpart = lookup.counterpart();
    List<UUID> keys = keysInUse(lookup);
    List<Conversation> named = known(keys);
    if (also != null && !named.contains(also)) {
      named.add(also);
    }
    named.sort(Comparator.comparing(Conversation::id));
    Conversation conversation = named.isEmpty() ? open(lookup) : named.get(0);
    List<Conversation> absorbed = named.size() > 1 ? named.subList(1, named.size()) : List.of();
    absorbed.forEach(younger -> merge(younger, conversation));
    for (int i = 0; i < lookup.keys().size(); i++) {
      UUID key = lookup.keys().get(i);
      if (keys.contains(key)) {
        name(conversation, key, counterpart.identifiers().get(i).value());
      }
    }
    if (!counterpart.released().isEmpty()) {
      release(conversation, lookup);
    }
    return new LockedConversations.Placement(conversation, absorbed);
  }

  Conversation trace(PeerLookup lookup) {
    PeerIdentifiers counterpart = lookup.counterpart();
    int clues = counterpart.identifiers().size();
    List<Conversation> named = known(lookup.keys().subList(0, clues));
    Conversation conversation = named.isEmpty() ? open(lookup) : named.get(0);
    if (named.isEmpty()) {
      name(
          conversation,
          Identifier.exact(counterpart.peer()).keyIn(lookup.profile()),
          counterpart.peer());
      counterpart
          .awaits()
          .forEach(clue -> name(conversation, clue.keyIn(lookup.profile()), clue.value()));
    }
    for (Identifier clue : counterpart.released()) {
      UUID key = lookup.keys().get(counterpart.identifiers().indexOf(clue));
      if (byKey.remove(key) != null && added.remove(key) == null) {
        releasedKeys.add(key);
      }
    }
    for (int i = 0; i < counterpart.gains().size(); i++) {
      name(conversation, lookup.keys().get(clues + i), counterpart.gains().get(i).value());
    }
    return conversation;
  }

  UUID survivor(UUID id) {
    UUID next = survivorOf.get(id);
    return next == null ? id : survivor(next);
  }

  List<UUID> idsOf(Conversation conversation) {
    return survivorOf.isEmpty()
        ? List.of(conversation.id)
        : Stream.concat(
                Stream.of(conversation.id),
                survivorOf.keySet().stream().filter(id -> survivor(id).equals(conversation.id)))
            .toList();
  }

  void saveIdentifiers(ConversationRows rows, Sql sql) {
    renamed.forEach(conversation -> rows.updateReleased(sql, conversation));
    if (!releasedKeys.isEmpty()) {
      rows.deleteIdentifiers(sql, releasedKeys);
    }
    if (!added.isEmpty()) {
      rows.insertIdentifiers(sql, added.values());
    }
  }

  void saveMerges(ConversationRows rows, Sql sql) {
    survivorOf.forEach((absorbed, survivor) -> rows.merge(sql, absorbed, survivor));
  }

  private Conversation open(PeerLookup lookup) {
    Conversation conversation =
        new Conversation(Ids.next(now), lookup.profile(), lookup.counterpart().peer());
    opened.add(conversation);
    return conversation;
  }

  private void name(Conversation conversation, UUID key, String value) {
    if (byKey.putIfAbsent(key, conversation) == null) {
      added.put(key, new KnownIdentifier(key, conversation.id, value));
    }
  }

  /** Leaves out what a named conversation has given up, unless this item is itself a renaming. */
  private List<UUID> keysInUse(PeerLookup lookup) {
    List<UUID> keys = new ArrayList<>(lookup.keys());
    if (lookup.counterpart().released().isEmpty()) {
      for (Conversation conversation : known(lookup.keys())) {
        keys.removeIf(
            key -> conversation.released().contains(key) && !conversation.equals(byKey.get(key)));
      }
    }
    return keys.isEmpty() ? lookup.keys() : keys;
  }

  private void merge(Conversation absorbed, Conversation survivor) {
    survivor.absorb(absorbed, now);
    byKey.replaceAll(
        (key, conversation) -> conversation.equals(absorbed) ? survivor : conversation);
    survivorOf.put(absorbed.id, survivor.id);
    survivors.add(survivor);
    renamed.add(survivor);
  }

  private void release(Conversation conversation, PeerLookup lookup) {
    Set<UUID> released = new LinkedHashSet<>(conversation.released());
    lookup.keys().forEach(released::remove);
    for (Identifier identifier : lookup.counterpart().released()) {
      UUID key = identifier.keyIn(lookup.profile());
      byKey.remove(key);
      added.remove(key);
      releasedKeys.add(key);
      released.add(key);
    }
    conversation.releasedKeys = List.copyOf(released);
    renamed.add(conversation);
  }
}
