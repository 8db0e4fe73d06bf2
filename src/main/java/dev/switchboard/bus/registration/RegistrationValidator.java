package dev.switchboard.bus.registration;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.bus.webhook.Endpoint;
import dev.switchboard.bus.webhook.SigningSecret;
import dev.switchboard.interpolation.InterpolationException;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Refuses a registration that could never fire, so that its author learns of it when saving. */
@Singleton
final class RegistrationValidator {
  private static final int MAX_EVENTS = 100;

  private final PathSyntax syntax;
  private final Interpolator interpolator;
  private final boolean allowPrivate;

  RegistrationValidator(PathSyntax syntax, Interpolator interpolator, SwitchboardConfig config) {
    this.syntax = syntax;
    this.interpolator = interpolator;
    this.allowPrivate = config.delivery().allowPrivate();
  }

  void check(Registration given) {
    checkEvents(given.events());
    Check.that(
        Stream.of(given.triggerStubaction(), given.triggerTopic(), given.triggerWebhook())
                .filter(Objects::nonNull)
                .count()
            == 1,
        "trigger",
        "must be given exactly once, as \"trigger_stubaction\": {\"stubref\": \"order-1042\","
            + " \"action_name\": \"approve\"}, \"trigger_topic\": {\"name\": \"orders\"} or"
            + " \"trigger_webhook\": {\"url\": \"https://example.com/hook\", \"secret\":"
            + " \"whsec_...\"}");
    Optional.ofNullable(given.triggerStubaction()).ifPresent(this::checkStubAction);
    Optional.ofNullable(given.triggerWebhook()).ifPresent(this::checkWebhook);
  }

  private void checkEvents(@Nullable Map<String, Registration.EventPattern> events) {
    if (events == null
        || events.isEmpty()
        || events.size() > MAX_EVENTS
        || events.values().stream().anyMatch(Objects::isNull)) {
      String example = "{\"paid\": {\"mechanism\": \"evt\", \"path\": \"orders.#.paid\"}}";
      throw RequestException.invalid(
          "events", "must name 1 to " + MAX_EVENTS + " events, such as " + example);
    }
    for (String name : events.keySet()) {
      boolean valid = !name.isBlank() && name.codePoints().count() <= Registration.MAX_NAME;
      Check.that(valid, "events", "must be 1 to " + Registration.MAX_NAME + " characters");
    }
    events.forEach((name, event) -> syntax.pattern(event.path(), "events." + name + ".path"));
  }

  private void checkStubAction(Registration.StubActionTrigger action) {
    Check.that(
        Interpolator.readsData(action.stubref()) || Stubref.parse(action.stubref()).isPresent(),
        "trigger_stubaction.stubref",
        "must be 1 to 128 of A-Z a-z 0-9 _ -, such as 2026-12-21-XXXX-AB12, or a template that"
            + " gives that");
    JsonNode data = action.data();
    Check.that(
        data == null || data.isNull() || data.isObject() || Interpolator.isPath(data.asText()),
        "trigger_stubaction.data",
        "must be an object, or a path to one such as ~~message.choice");
    try {
      interpolator.check(Json.MAPPER.valueToTree(action));
    } catch (InterpolationException e) {
      throw e.asRefusal("trigger_stubaction");
    }
  }

  private void checkWebhook(Registration.WebhookTrigger webhook) {
    try {
      Endpoint endpoint = Endpoint.parse(webhook.url());
      if (!allowPrivate) {
        endpoint.requireNoPrivateLiteral();
      }
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid("trigger_webhook.url", String.valueOf(e.getMessage()));
    }
    try {
      Optional.ofNullable(webhook.secret()).ifPresent(SigningSecret::new);
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid("trigger_webhook.secret", String.valueOf(e.getMessage()));
    }
  }
}
