package dev.switchboard.message;

import java.util.List;

/**
 * What an item says about the other end, from which its conversation is found.
 *
 * @param peer what the conversation is called if it is new
 * @param identifiers best first
 * @param released identifiers that stop naming the conversation with this item
 * @param gains other names that the conversation takes, unless another one has them
 * @param awaits as gains, but only for a conversation that this item opens
 */
public record PeerIdentifiers(
    String peer,
    List<Identifier> identifiers,
    List<Identifier> released,
    List<Identifier> gains,
    List<Identifier> awaits,
    Linking linking) {
  /** What it means when the identifiers name several conversations. */
  public enum Linking {
    /** They are one person, so the conversations become one, and it is known by them all. */
    MERGE,
    /** As a merge, but the first has given way to the second, where message ids start again. */
    MOVED,
    /** They are clues: the first that is known decides, and none is kept. */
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

  /** The conversation that the first known clue names, or else a new one with this peer. */
  public static PeerIdentifiers traced(
      String newPeer, List<Identifier> clues, List<Identifier> gains) {
    return new PeerIdentifiers(
        newPeer,
        clues.isEmpty() ? List.of(Identifier.exact(newPeer)) : clues,
        List.of(),
        gains,
        List.of(),
        Linking.FIRST_KNOWN);
  }

  /**
   * With clues that a new conversation keeps for one later item, and those that this item uses up.
   */
  public PeerIdentifiers awaiting(List<Identifier> forLater, List<Identifier> usedUp) {
    return new PeerIdentifiers(peer, identifiers, usedUp, gains, forLater, linking);
  }
}
