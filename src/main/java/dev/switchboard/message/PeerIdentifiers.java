package dev.switchboard.message;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The identifiers that an item gives for its peer, by which the intake finds the conversation.
 *
 * @param peer the name of the conversation if the item starts a new one
 * @param identifiers the identifiers to look up, the most reliable first
 * @param released identifiers that no longer belong to the conversation after this item
 * @param gains identifiers that are added to the conversation, unless another one has them
 * @param awaits identifiers that are added only if this item starts the conversation
 * @param person is present if the identifiers are a person's, on a channel where they can change
 */
public record PeerIdentifiers(
    String peer,
    List<Identifier> identifiers,
    List<Identifier> released,
    List<Identifier> gains,
    List<Identifier> awaits,
    Linking linking,
    @Nullable Person person) {
  /** What to do when the identifiers belong to different conversations. */
  public enum Linking {
    /** They all name one peer, so the conversations are merged and keep every identifier. */
    MERGE,
    /** The chat has moved from the first to the second. They merge, and message ids restart. */
    MOVED,
    /** The person has new identifiers. The conversations merge, and the others go out of use. */
    CHANGED,
    /**
     * The one identifier is the recipient of a message. If its owner has lately given it up, and
     * nobody has used it since, it still names that owner's conversation.
     */
    ADDRESSED,
    /** The first identifier that is known decides, and none of them is stored. */
    FIRST_KNOWN
  }

  /**
   * What an item says about a person's identifiers.
   *
   * @param current those that the person had when the item was written, the most reliable first
   * @param isReassignable tells by its value whether an identifier may pass to someone else, as a
   *     phone number may
   */
  public record Person(List<Identifier> current, Predicate<String> isReassignable) {}

  public static PeerIdentifiers knownAs(List<Identifier> identifiers) {
    return of(identifiers.get(0).value(), identifiers, Linking.MERGE, null);
  }

  /** For a message that a person wrote under these identifiers. */
  public static PeerIdentifiers writtenBy(Person person) {
    return of(person.current().get(0).value(), person.current(), Linking.MERGE, person);
  }

  /** For a change of identifiers. The list holds the old ones and the person's current ones. */
  public static PeerIdentifiers changed(List<Identifier> identifiers, Person person) {
    return of(identifiers.get(0).value(), identifiers, Linking.CHANGED, person);
  }

  public static PeerIdentifiers addressed(Identifier recipient) {
    return of(recipient.value(), List.of(recipient), Linking.ADDRESSED, null);
  }

  public static PeerIdentifiers moved(String peer, Identifier from, Identifier to) {
    return of(peer, List.of(from, to), Linking.MOVED, null);
  }

  /** Selects the first known candidate's conversation, or starts one for {@code newPeer}. */
  public static PeerIdentifiers firstKnownOf(
      String newPeer, List<Identifier> candidates, List<Identifier> gains) {
    return new PeerIdentifiers(
        newPeer,
        candidates.isEmpty() ? List.of(Identifier.exact(newPeer)) : candidates,
        List.of(),
        gains,
        List.of(),
        Linking.FIRST_KNOWN,
        null);
  }

  /**
   * Returns a copy that reserves identifiers for one later item, and releases those that were
   * reserved for this one.
   */
  public PeerIdentifiers reserving(List<Identifier> forLater, List<Identifier> usedUp) {
    return new PeerIdentifiers(peer, identifiers, usedUp, gains, forLater, linking, person);
  }

  private static PeerIdentifiers of(
      String peer, List<Identifier> identifiers, Linking linking, @Nullable Person person) {
    return new PeerIdentifiers(peer, identifiers, List.of(), List.of(), List.of(), linking, person);
  }
}
