package dev.switchboard.message;

import java.util.List;

/**
 * The identifiers that an item gives for its peer, by which the intake finds the conversation.
 *
 * @param peer the name of the conversation if the item starts a new one
 * @param identifiers the identifiers to look up, the most reliable first
 * @param released identifiers that no longer belong to the conversation after this item
 * @param gains identifiers that are added to the conversation, unless another one has them
 * @param awaits identifiers that are added only if this item starts the conversation
 */
public record PeerIdentifiers(
    String peer,
    List<Identifier> identifiers,
    List<Identifier> released,
    List<Identifier> gains,
    List<Identifier> awaits,
    Linking linking) {
  /** What to do when the identifiers belong to different conversations. */
  public enum Linking {
    /** They all name one peer, so the conversations are merged and keep every identifier. */
    MERGE,
    /** The chat has moved from the first to the second. They merge, and message ids restart. */
    MOVED,
    /** The first identifier that is known decides, and none of them is stored. */
    FIRST_KNOWN
  }

  public static PeerIdentifiers knownAs(List<Identifier> identifiers) {
    return renamed(identifiers, List.of());
  }

  public static PeerIdentifiers renamed(List<Identifier> identifiers, List<Identifier> released) {
    return new PeerIdentifiers(
        identifiers.get(0).value(), identifiers, released, List.of(), List.of(), Linking.MERGE);
  }

  public static PeerIdentifiers moved(String peer, Identifier from, Identifier to) {
    return new PeerIdentifiers(
        peer, List.of(from, to), List.of(), List.of(), List.of(), Linking.MOVED);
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
        Linking.FIRST_KNOWN);
  }

  /**
   * Returns a copy that reserves identifiers for one later item, and releases those that were
   * reserved for this one.
   */
  public PeerIdentifiers reserving(List<Identifier> forLater, List<Identifier> usedUp) {
    return new PeerIdentifiers(peer, identifiers, usedUp, gains, forLater, linking);
  }
}
