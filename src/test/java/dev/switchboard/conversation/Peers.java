package dev.switchboard.conversation;

import dev.switchboard.message.Identifier;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** Builds lookups for the tests of this package. */
final class Peers {
  static final ProfileId PROFILE = new ProfileId("chat", "acme");
  static final Instant NOW = Instant.parse("2026-12-21T10:00:00Z");

  private Peers() {}

  static PeerLookup knownAs(String... names) {
    return lookup(PeerIdentifiers.knownAs(identifiers(names)));
  }

  static PeerLookup lookup(PeerIdentifiers peer) {
    return PeerLookup.of(PROFILE, peer);
  }

  static List<Identifier> identifiers(String... names) {
    return Stream.of(names).map(Identifier::exact).toList();
  }

  static UUID key(String name) {
    return Identifier.exact(name).keyIn(PROFILE);
  }
}
