package dev.switchboard.channel;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Stubref;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * The stubs that one delivery of a message is addressed to. A provider may deliver a message once
 * for each recipient, so a duplicate can name a stub that has no copy yet. Dedupe keys record what
 * the earlier deliveries did.
 *
 * @param unclaimedKey is stored if no routing record took the first delivery. Without it, later
 *     deliveries are plain duplicates. So are those of a message that an earlier release accepted,
 *     which did not record the stub that got it.
 * @param stubs the first is the message's {@link RoutableMessage#addressedStub}
 */
public record StubCopies(UUID unclaimedKey, List<Stubref> stubs) {
  /** This key is stored when a delivery is parked. */
  public UUID parkedKey() {
    return Fingerprint.of(unclaimedKey.toString(), "parked");
  }

  /** This key is stored once any delivery has been routed, and not merely parked. */
  public UUID routedKey() {
    return Fingerprint.of(unclaimedKey.toString(), "routed");
  }

  /** This key is stored when the stub gets the message. */
  public UUID copyKey(String stub) {
    return Fingerprint.of(unclaimedKey.toString(), "copy", stub);
  }

  /** This key is stored when routing a copy sets this stubsession. */
  public UUID sessionKey(String stub, Instant setAt) {
    return Fingerprint.of(unclaimedKey.toString(), "stubsession", stub, setAt.toString());
  }
}
