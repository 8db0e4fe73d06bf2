package dev.switchboard.inbound.log.explanation;

import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serialises the evidence of a log entry. It is a bean so that a benchmark can replace it. */
@Singleton
public class EvidenceWriter {
  private static final int MAX_FIRINGS = 100;

  /** Returns null if there is nothing to store. */
  public @Nullable String write(@Nullable RoutingEvidence routing, List<FiredRegistration> fired) {
    if (fired.isEmpty()) {
      return routing == null ? null : Json.write(new StoredEvidence(routing, null, 0));
    }
    int listed = Math.min(fired.size(), MAX_FIRINGS);
    return Json.write(new StoredEvidence(routing, fired.subList(0, listed), fired.size() - listed));
  }
}
