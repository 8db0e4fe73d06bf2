package dev.switchboard.message;

import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A counterpart with its index keys, which are worked out before the shared transaction: those of
 * its identifiers, its gains and what it awaits.
 */
public record PeerLookup(ProfileId profile, PeerIdentifiers counterpart, List<UUID> keys) {
  public static PeerLookup of(ProfileId profile, PeerIdentifiers counterpart) {
    return new PeerLookup(
        profile,
        counterpart,
        Stream.of(counterpart.identifiers(), counterpart.gains(), counterpart.awaits())
            .flatMap(List::stream)
            .map(identifier -> identifier.keyIn(profile))
            .toList());
  }
}
