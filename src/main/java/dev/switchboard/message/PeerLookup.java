package dev.switchboard.message;

import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A peer's identifiers with their database keys. The keys are hashed here, on the request's thread,
 * to keep that work out of the shared intake transaction.
 */
public record PeerLookup(ProfileId profile, PeerIdentifiers peerIdentifiers, List<UUID> keys) {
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
