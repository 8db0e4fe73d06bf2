package dev.switchboard.channel;

import dev.switchboard.profile.Profile;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Takes the items that a {@link ProfilePoller} has fetched. */
public interface PollerIntake {
  /**
   * Stores the items in one transaction. The poller may acknowledge them to its provider only after
   * the future has succeeded. It fails with a {@link StaleProfileException} if the profile has
   * changed, in which case the poller is about to be restarted.
   */
  CompletableFuture<IntakeResult> submit(Profile<?> profile, List<InboundItem> items);
}
