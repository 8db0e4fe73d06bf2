package dev.switchboard.inbound.log.explanation;

import dev.switchboard.bus.FiredRegistration;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the evidence that is kept with a log entry. */
@Singleton
public class EvidenceWriter {
  private static final int MOST_FIRINGS = 100;

  /** Null if there is nothing to keep. */
  public @Nullable String write(@Nullable RoutingEvidence sighting, List<FiredRegistration> fired) {
    if (fired.isEmpty()) {
      return sighting == null ? null : Json.write(new StoredEvidence(sighting, null, 0));
    }
    int listed = Math.min(fired.size(), MOST_FIRINGS);
    return Json.write(
        new StoredEvidence(sighting, fired.subList(0, listed), fired.size() - listed));
  }
}
