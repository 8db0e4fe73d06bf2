package dev.switchboard.channel;

import dev.switchboard.message.Stubref;
import java.util.List;
import java.util.UUID;

/**
 * The stubs that one delivery of a message is addressed to. A provider may deliver a message once
 * for each recipient, so a duplicate can name a stub that has no copy yet.
 *
 * @param unclaimedKey a dedupe key that is stored if no routing record took the first delivery.
 *     Without it, later deliveries are plain duplicates. So are those of a message that an earlier
 *     release accepted, which did not record the stub that got it.
 * @param copies the first is for the message's {@link RoutableMessage#addressedStub}
 */
public record StubCopies(UUID unclaimedKey, List<Copy> copies) {
  /** The dedupe key is stored when this stub gets the message. */
  public record Copy(Stubref stub, UUID key) {}
}
