package dev.switchboard.bus.registration;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.platform.api.Timeout;
import dev.switchboard.platform.api.Timeouts;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A registration as the API takes and shows it. A PUT ignores the uuid and the times, so that a
 * client can send back what it has read. {@link RegistrationValidator} makes the checks that an
 * annotation cannot express.
 */
public record Registration(
    @Nullable UUID uuid,
    @ShortText(MAX_NAME) @Nullable String registrationName,
    @Pattern(regexp = "keep|remove", message = "must be keep or remove") String onTriggerMethod,
    Map<String, @Valid EventPattern> events,
    @Valid @Nullable StubActionTrigger triggerStubaction,
    @Valid @Nullable TopicTrigger triggerTopic,
    @Valid @Nullable WebhookTrigger triggerWebhook,
    @Nullable Instant savedAt)
    implements ApiBody {
  static final int MAX_NAME = 256;
  private static final String TOPIC_RULE = "must be 1 to 128 of A-Z a-z 0-9 . _ -, such as orders";

  public Registration {
    onTriggerMethod = requireNonNullElse(onTriggerMethod, "keep").toLowerCase(Locale.ROOT);
  }

  /** Describes events that trigger the registration. */
  public record EventPattern(
      @NotNull(message = "is required: evt, cbh, rra or rnd") Mechanism mechanism,
      @NotNull(message = "is required, such as orders.#.paid") String path,
      @Timeout(ChronoUnit.SECONDS) @Nullable BigDecimal timeoutSeconds,
      @Nullable Instant expiresAt) {
    EventPattern startingAt(Instant now) {
      Instant end =
          timeoutSeconds == null ? null : now.plus(Timeouts.of(timeoutSeconds, ChronoUnit.SECONDS));
      return new EventPattern(mechanism, path, timeoutSeconds, end);
    }
  }

  /** Each member is a template that is filled from the event. */
  public record StubActionTrigger(
      @NotBlank String stubref,
      @NotBlank @ShortText(MAX_NAME) String actionName,
      @Nullable String message,
      @Nullable JsonNode data) {}

  public record TopicTrigger(
      @NotNull(message = TOPIC_RULE) @Pattern(regexp = "[\\w.-]{1,128}", message = TOPIC_RULE)
          String name) {
    @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
    public TopicTrigger {}
  }

  /** The API never returns the secret, and keeps the stored one if a PUT leaves it out. */
  public record WebhookTrigger(@NotBlank String url, @Nullable String secret) {
    @Override
    public String toString() {
      return url;
    }
  }

  /** Returns the form that is stored: its timeouts start now, and it has no secret. */
  Registration asSaved(UUID id, Instant now) {
    Map<String, EventPattern> started = new LinkedHashMap<>();
    events.forEach((name, pattern) -> started.put(name, pattern.startingAt(now)));
    WebhookTrigger webhook =
        triggerWebhook == null ? null : new WebhookTrigger(triggerWebhook.url(), null);
    return new Registration(
        id,
        registrationName,
        onTriggerMethod,
        started,
        triggerStubaction,
        triggerTopic,
        webhook,
        now);
  }
}
