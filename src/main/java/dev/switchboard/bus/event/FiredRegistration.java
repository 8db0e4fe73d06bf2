package dev.switchboard.bus.event;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A registration that fired, and what it produced: a Kafka record if there is a topic or a stubref,
 * and otherwise a delivery. The message log stores this as JSON, so the names are short to save
 * space and must not change.
 *
 * @param event is the index of the message's event that it matched
 * @param shape gives the pattern when it is combined with that event's path
 * @param actionId identifies the action record that it wrote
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
