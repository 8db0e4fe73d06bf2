package dev.switchboard.message;

import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A peer's identifiers with their database keys. The keys are hashed here, on the request's thread,
 * to keep that work out of the shared intake transaction.
 */
public record PeerLookup(ProfileId profile, PeerIdentifiers peerIdentifiers, List<UUID> keys) {
  public static PeerLookup of(ProfileId profile, PeerIdentifiers peer) {
    return new PeerLookup(
        profile,
        peer,
        Stream.of(peer.identifiers(), peer.gains(), peer.awaits())
            .flatMap(List::stream)
            .map(identifier -> identifier.keyIn(profile))
            .toList());
  }

  public static PeerLookup of(ProfileId profile, Identifier peer) {
    return of(profile, PeerIdentifiers.knownAs(List.of(peer)));
  }

  /** Looks up as {@link PeerIdentifiers.Linking#ADDRESSED} describes. */
  public static PeerLookup addressed(ProfileId profile, Identifier recipient) {
    return of(profile, PeerIdentifiers.addressed(recipient));
  }

  public boolean isAddressed() {
    return peerIdentifiers.linking() == PeerIdentifiers.Linking.ADDRESSED;
  }
}
