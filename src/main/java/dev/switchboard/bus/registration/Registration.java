package dev.switchboard.bus.registration;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.Mechanism;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A registration as the API takes and shows it. The uuid and the times are read-only: they are
 * ignored in a PUT, so that GET, edit, PUT works.
 */
public record Registration(
    @Nullable UUID uuid,
    @Nullable String registrationName,
    @Nullable String onTriggerMethod,
    Map<String, Interest> events,
    @Nullable StubAction triggerStubaction,
    @Nullable Topic triggerTopic,
    @Nullable Webhook triggerWebhook,
    @Nullable Instant savedAt)
    implements ApiBody {
  private static final int MAX_EVENTS = 100;
  private static final int MAX_NAME = 256;

  public Registration {
    Check.length(registrationName, MAX_NAME, "registration_name");
    onTriggerMethod = requireNonNullElse(onTriggerMethod, "keep").toLowerCase(Locale.ROOT);
    Check.that(
        List.of("keep", "remove").contains(onTriggerMethod),
        "on_trigger_method",
        "must be keep or remove");
    Check.that(
        events != null
            && !events.isEmpty()
            && events.size() <= MAX_EVENTS
            && events.values().stream().allMatch(Objects::nonNull),
        "events",
        "must name 1 to "
            + MAX_EVENTS
            + " events, such as {\"paid\": {\"mechanism\": \"evt\", \"path\": \"orders.#.paid\"}}");
    events.keySet().forEach(name -> Check.length(name, MAX_NAME, "events"));
    Check.that(
        Stream.of(triggerStubaction, triggerTopic, triggerWebhook).filter(Objects::nonNull).count()
            == 1,
        "trigger",
        "must be given exactly once, as \"trigger_stubaction\": {\"stubref\": \"order-1042\","
            + " \"action_name\": \"approve\"}, \"trigger_topic\": {\"name\": \"orders\"} or"
            + " \"trigger_webhook\": {\"url\": \"https://example.com/hook\", \"secret\":"
            + " \"whsec_...\"}");
  }

  /** One kind of event that triggers the registration. */
  public record Interest(
      Mechanism mechanism,
      String path,
      @Nullable BigDecimal timeoutSeconds,
      @Nullable Instant expiresAt) {
    public Interest {
      Check.that(mechanism != null, "mechanism", "is required: evt, cbh, rra or rnd");
      Check.that(path != null, "path", "is required, such as orders.#.paid");
      timeout(timeoutSeconds);
    }

    Interest startingAt(Instant now) {
      return new Interest(
          mechanism, path, timeoutSeconds, timeout(timeoutSeconds).map(now::plus).orElse(null));
    }

    private static Optional<Duration> timeout(@Nullable BigDecimal seconds) {
      return Optional.ofNullable(seconds)
          .map(given -> Check.timeout(given.doubleValue(), ChronoUnit.SECONDS, "timeout_seconds"));
    }
  }

  /** Each member is a template. */
  public record StubAction(
      String stubref, String actionName, @Nullable String message, @Nullable JsonNode data) {
    public StubAction {
      Check.required(stubref, "stubref");
      Check.length(Check.required(actionName, "action_name"), MAX_NAME, "action_name");
      Check.that(
          Interpolator.readsData(stubref) || Stubref.parse(stubref).isPresent(),
          "stubref",
          "must be 1 to 128 of A-Z a-z 0-9 _ -, such as 2026-12-21-XXXX-AB12, or a template that"
              + " gives that");
      Check.that(
          data == null || data.isNull() || data.isObject() || Interpolator.isPath(data.asText()),
          "data",
          "must be an object, or a path to one such as ~~message.choice");
    }
  }

  public record Topic(String name) {
    @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
    public Topic {
      Check.that(
          name != null && name.matches("[A-Za-z0-9._-]{1,128}"),
          "name",
          "must be 1 to 128 of A-Z a-z 0-9 . _ -, such as orders");
    }
  }

  /** The secret is write-only, and is kept if a PUT leaves it out. */
  public record Webhook(String url, @Nullable String secret) {
    public Webhook {
      Check.required(url, "url");
    }

    @Override
    public String toString() {
      return url;
    }
  }

  Registration saved(UUID id, Instant now) {
    Map<String, Interest> started = new LinkedHashMap<>();
    events.forEach((name, interest) -> started.put(name, interest.startingAt(now)));
    return new Registration(
        id,
        registrationName,
        onTriggerMethod,
        started,
        triggerStubaction,
        triggerTopic,
        triggerWebhook == null ? null : new Webhook(triggerWebhook.url(), null),
        now);
  }
}
