package dev.switchboard.inbound.log.explanation;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.bus.FiredRegistration;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stored part of an explanation: what cannot be worked out again later.
 *
 * @param sighting null for what skips the routing table
 * @param moreFired the firings beyond those listed
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
record StoredEvidence(
    @JsonProperty("s") @Nullable RoutingEvidence sighting,
    @JsonProperty("f") @Nullable List<FiredRegistration> fired,
    @JsonProperty("m") int moreFired) {
  static StoredEvidence read(@Nullable String stored) {
    return stored == null
        ? new StoredEvidence(null, null, 0)
        : Json.read(stored, StoredEvidence.class);
  }
}
