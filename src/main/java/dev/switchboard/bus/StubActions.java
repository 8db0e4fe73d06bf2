package dev.switchboard.bus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.interpolation.InterpolationException;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.interpolation.SharedStepBudget;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import jakarta.inject.Singleton;
import java.util.UUID;

/** Turns a registration's {@code trigger_stubaction} and an event into an action. */
@Singleton
final class StubActions {
  private static final String FIELD = "trigger_stubaction";

  private final Interpolator interpolator;

  /** The template gave no action for this event. The message says why. */
  static final class Unusable extends Exception {
    Unusable(String reason) {
      super(reason, null, false, false);
    }
  }

  StubActions(Interpolator interpolator) {
    this.interpolator = interpolator;
  }

  Action make(UUID id, UUID registration, String template, Event event, SharedStepBudget allowance)
      throws Unusable {
    JsonNode whole;
    JsonNode filled;
    try {
      whole = Json.read(event.json());
      filled = interpolator.interpolate(Json.read(template), whole, Escaping.NONE, allowance);
    } catch (InterpolationException e) {
      throw new Unusable(String.valueOf(e.under(FIELD).getMessage()));
    } catch (RuntimeException | StackOverflowError e) {
      // Whatever goes wrong with one subscriber's template, the message itself must be accepted.
      throw new Unusable(FIELD + " failed with " + e.getClass().getSimpleName());
    }
    Stubref stubref =
        Stubref.parse(text(filled.path("stubref")))
            .orElseThrow(
                () -> new Unusable(FIELD + ".stubref did not give 1 to 128 of A-Z a-z 0-9 _ -"));
    String name = text(filled.path("action_name"));
    if (name.isBlank()) {
      throw new Unusable(FIELD + ".action_name gave nothing");
    }
    // A copy, because "~~data" gives a part of the event itself.
    ObjectNode data = Json.MAPPER.createObjectNode();
    if (filled.path("data") instanceof ObjectNode own) {
      data.setAll(own);
    } else if (filled.hasNonNull("data")) {
      throw new Unusable(FIELD + ".data did not give an object");
    }
    data.set("heimdall", whole);
    return new Action(
        id,
        stubref.value(),
        name,
        text(filled.path("message")),
        whole.has("message") ? RawJson.of(whole.get("message")) : null,
        RawJson.of(data),
        new Action.Cause(event.id(), event.path(), "registration", registration));
  }

  private static String text(JsonNode value) {
    return value.isContainerNode() ? Json.write(value) : value.asText("");
  }
}
