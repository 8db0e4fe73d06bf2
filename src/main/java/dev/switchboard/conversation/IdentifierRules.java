package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;

import dev.switchboard.conversation.ConversationTransaction.Placement;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers.Person;
import dev.switchboard.message.PeerLookup;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * Places items in conversations whose identifiers can change. An old identifier that may pass to
 * someone else is released. Any other is retired, which means that it is kept only for look-ups.
 * Items and changes may arrive in any order, and a late one brings no old identifier back.
 */
record IdentifierRules(Identities identities) {
  /** Places an item that announces no change. */
  Placement place(PeerLookup lookup) {
    List<UUID> keys = lookup.keys();
    for (Conversation conversation : identities.named(keys)) {
      if (conversation.released().isEmpty()) {
        continue;
      }
      if (conversation.released().containsAll(heldBy(conversation, keys))) {
        // The item is from before a change, so whatever else it names is out of date too.
        noteFormer(conversation, keys);
        return new Placement(conversation, List.of());
      }
      takeBackIfReturned(conversation, lookup);
    }
    List<UUID> inUse = withoutReleased(keys, List.of());
    return identities.merge(lookup, inUse.isEmpty() ? keys : inUse, null);
  }

  /** Adds an identifier from the answer to a call, which may have begun before a change. */
  Conversation link(Conversation conversation, PeerLookup identifier) {
    List<UUID> keys = new ArrayList<>(identifier.keys());
    keys.removeAll(conversation.released());
    return identities.merge(identifier, keys, conversation).conversation();
  }

  /** Places an item that announces a change, and takes the old identifiers out of use. */
  Placement change(PeerLookup lookup) {
    Person person = requireNonNull(lookup.peerIdentifiers().person());
    List<UUID> current = person.current().stream().map(id -> id.keyIn(lookup.profile())).toList();
    List<UUID> keys = withoutReleased(lookup.keys(), current);
    Map<UUID, String> previous = new HashMap<>();
    for (int i = 0; i < lookup.keys().size(); i++) {
      UUID key = lookup.keys().get(i);
      if (keys.contains(key) && !current.contains(key)) {
        previous.put(key, lookup.peerIdentifiers().identifiers().get(i).value());
      }
    }
    Conversation renamed = identities.holderOf(current.get(0));
    if (renamed != null && isSuperseded(renamed, current.get(0), previous, person)) {
      return superseded(lookup, renamed, previous, person);
    }
    // What a conversation has learnt under the new identifier is newer than the change.
    boolean hasReassignable = hasCurrent(person, person.isReassignable());
    Map<UUID, String> outdated = new HashMap<>(previous);
    for (Conversation conversation : identities.named(keys)) {
      for (KnownIdentifier known : identities.identifiersOf(conversation)) {
        if (!conversation.equals(renamed)
            || (hasReassignable && person.isReassignable().test(known.value))) {
          outdated.put(known.key, known.value);
        }
      }
    }
    current.forEach(outdated::remove);
    Placement placement = identities.merge(lookup, keys, null);
    current.forEach(placement.conversation()::takeBack);
    takeOutOfUse(placement.conversation(), outdated, person);
    return placement;
  }

  /** A change is superseded if a later one has already retired its new identifier. */
  private boolean isSuperseded(
      Conversation renamed, UUID newKey, Map<UUID, String> previous, Person person) {
    return renamed.released().contains(newKey)
        && heldBy(renamed, previous.keySet()).stream()
            .filter(key -> !person.isReassignable().test(requireNonNull(previous.get(key))))
            .allMatch(renamed.released()::contains);
  }

  /** Joins the person's earlier conversation to the renamed one, whose identifiers stay current. */
  private Placement superseded(
      PeerLookup lookup, Conversation renamed, Map<UUID, String> previous, Person person) {
    List<UUID> keys = new ArrayList<>(previous.keySet());
    keys.removeAll(heldBy(renamed, keys));
    Map<UUID, String> outdated = new HashMap<>(previous);
    outdated.keySet().retainAll(keys);
    for (Conversation earlier : identities.named(keys)) {
      identities.identifiersOf(earlier).forEach(known -> outdated.put(known.key, known.value));
    }
    Placement placement = identities.merge(lookup, keys, renamed);
    takeOutOfUse(placement.conversation(), outdated, person);
    noteFormer(placement.conversation(), lookup.keys());
    return placement;
  }

  /** A permanent identifier is retired only by a change that names another in its place. */
  private void takeOutOfUse(Conversation conversation, Map<UUID, String> outdated, Person person) {
    boolean hasPermanent = hasCurrent(person, person.isReassignable().negate());
    outdated.forEach(
        (key, value) -> {
          if (person.isReassignable().test(value)) {
            identities.release(conversation, key);
          } else if (hasPermanent) {
            conversation.giveUp(key);
          }
        });
  }

  /** Notes the keys that name nobody as ones that this person has given up. */
  private void noteFormer(Conversation conversation, List<UUID> keys) {
    for (UUID key : keys) {
      if (identities.holderOf(key) == null && !conversation.released().contains(key)) {
        identities.noteReleased(conversation, key);
      }
    }
  }

  /**
   * A person who writes from a released number under their current user id has that number again.
   * This holds only while no other number is known, because a change may leave the user id alone.
   */
  private void takeBackIfReturned(Conversation conversation, PeerLookup lookup) {
    Person person = lookup.peerIdentifiers().person();
    if (person == null) {
      return;
    }
    for (UUID key : lookup.keys()) {
      if (identities.holderOf(key) == null
          && conversation.released().contains(key)
          && Collections.disjoint(conversation.released(), heldBy(conversation, lookup.keys()))
          && identities.identifiersOf(conversation).stream()
              .noneMatch(known -> person.isReassignable().test(known.value))) {
        conversation.takeBack(key);
      }
    }
  }

  /** Leaves out the keys that a named conversation has released, except those in {@code kept}. */
  private List<UUID> withoutReleased(List<UUID> keys, List<UUID> kept) {
    List<UUID> inUse = new ArrayList<>(keys);
    for (Conversation conversation : identities.named(keys)) {
      inUse.removeIf(
          key ->
              conversation.released().contains(key)
                  && !kept.contains(key)
                  && !conversation.equals(identities.holderOf(key)));
    }
    return inUse;
  }

  private List<UUID> heldBy(Conversation conversation, Collection<UUID> keys) {
    return keys.stream().filter(key -> conversation.equals(identities.holderOf(key))).toList();
  }

  private static boolean hasCurrent(Person person, Predicate<String> kind) {
    return person.current().stream().map(Identifier::value).anyMatch(kind);
  }
}
