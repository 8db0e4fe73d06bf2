package dev.switchboard.inbound.log.explanation;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.platform.json.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The facts of an explanation that cannot be derived later. The short JSON names are stored.
 *
 * @param routing is null for an item that skips the routing table
 * @param moreFired is how many registrations fired beyond those listed
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
record StoredEvidence(
    @JsonProperty("s") @Nullable RoutingEvidence routing,
    @JsonProperty("f") @Nullable List<FiredRegistration> fired,
    @JsonProperty("m") int moreFired) {
  static StoredEvidence read(@Nullable String stored) {
    return stored == null
        ? new StoredEvidence(null, null, 0)
        : Json.read(stored, StoredEvidence.class);
  }
}
