package dev.switchboard.bus;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A registration that fired, and what came of it. It is stored with its message under these short
 * names, which must therefore stay. With no topic and no stubref it made a delivery.
 *
 * @param event which of the message's events it matched
 * @param shape with that event's path, it gives the pattern
 * @param actionId the id of the action record that it wrote
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record FiredRegistration(
    @JsonProperty("r") UUID registration,
    @JsonProperty("n") @Nullable String name,
    @JsonProperty("e") int event,
    @JsonProperty("p") String shape,
    @JsonProperty("o") boolean once,
    @JsonProperty("w") boolean webhook,
    @JsonProperty("t") @Nullable String topic,
    @JsonProperty("s") @Nullable String stubref,
    @JsonProperty("a") @Nullable String actionName,
    @JsonProperty("i") @Nullable UUID actionId) {}
