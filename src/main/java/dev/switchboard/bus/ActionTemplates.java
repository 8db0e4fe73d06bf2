package dev.switchboard.bus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.bus.event.Action;
import dev.switchboard.bus.event.Event;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.interpolation.InterpolationException;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.interpolation.SharedStepBudget;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Builds an action by filling a registration's {@code trigger_stubaction} from an event. */
@Singleton
final class ActionTemplates {
  private static final String FIELD = "trigger_stubaction";

  private final Interpolator interpolator;

  /** Says why the template gave no action for this event. */
  static final class TemplateFailure extends Exception {
    TemplateFailure(@Nullable String reason) {
      super(reason, null, false, false);
    }
  }

  ActionTemplates(Interpolator interpolator) {
    this.interpolator = interpolator;
  }

  Action fill(UUID id, UUID registration, String template, Event event, SharedStepBudget budget)
      throws TemplateFailure {
    JsonNode eventJson;
    JsonNode filled;
    try {
      eventJson = Json.read(event.json());
      filled = interpolator.interpolate(Json.read(template), eventJson, Escaping.NONE, budget);
    } catch (InterpolationException e) {
      throw new TemplateFailure(e.prependPath(FIELD).getMessage());
    } catch (RuntimeException | StackOverflowError e) {
      // Whatever goes wrong with one subscriber's template, the message itself must be accepted.
      throw new TemplateFailure(FIELD + " failed with " + e.getClass().getSimpleName());
    }
    Optional<Stubref> stubref = Stubref.parse(text(filled.path("stubref")));
    if (stubref.isEmpty()) {
      throw new TemplateFailure(FIELD + ".stubref did not give 1 to 128 of A-Z a-z 0-9 _ -");
    }
    String name = text(filled.path("action_name"));
    if (name.isBlank()) {
      throw new TemplateFailure(FIELD + ".action_name gave nothing");
    }
    // The data is copied before it is changed, because "~~data" gives a part of the event itself.
    ObjectNode data = Json.MAPPER.createObjectNode();
    if (filled.path("data") instanceof ObjectNode given) {
      data.setAll(given);
    } else if (filled.hasNonNull("data")) {
      throw new TemplateFailure(FIELD + ".data did not give an object");
    }
    // Stubs read the whole event under this name, which is part of the public format.
    data.set("heimdall", eventJson);
    RawJson inbound = eventJson.has("message") ? RawJson.of(eventJson.get("message")) : null;
    Action.Cause cause = new Action.Cause(event.id(), event.path(), "registration", registration);
    String message = text(filled.path("message"));
    return new Action(id, stubref.get().value(), name, message, inbound, RawJson.of(data), cause);
  }

  private static String text(JsonNode value) {
    return value.isContainerNode() ? Json.write(value) : value.asText("");
  }
}
