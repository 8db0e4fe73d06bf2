package dev.switchboard.bus.replay;

import jakarta.inject.Singleton;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Replaced by {@link ReplayService#replayEntry}. */
@Singleton
public final class SingleReplay {
  private final ReplayService replays;

  SingleReplay(ReplayService replays) {
    this.replays = replays;
  }

  public int replay(UUID entry, @Nullable UUID registration) {
    return replays.replayEntry(entry, registration);
  }
}
