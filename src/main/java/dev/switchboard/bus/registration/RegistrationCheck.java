package dev.switchboard.bus.registration;

import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.bus.webhook.Endpoint;
import dev.switchboard.bus.webhook.SigningSecret;
import dev.switchboard.interpolation.InterpolationException;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;

/** Refuses, when it is saved, a registration that could never fire. */
@Singleton
final class RegistrationCheck {
  private final PathSyntax syntax;
  private final Interpolator interpolator;
  private final boolean allowPrivate;

  RegistrationCheck(PathSyntax syntax, Interpolator interpolator, SwitchboardConfig config) {
    this.syntax = syntax;
    this.interpolator = interpolator;
    this.allowPrivate = config.delivery().allowPrivate();
  }

  void check(Registration registration) {
    registration
        .events()
        .forEach((name, interest) -> syntax.pattern(interest.path(), "events." + name + ".path"));
    if (registration.triggerStubaction() != null) {
      try {
        interpolator.check(Json.MAPPER.valueToTree(registration.triggerStubaction()));
      } catch (InterpolationException e) {
        throw e.problem("trigger_stubaction");
      }
    }
    if (registration.triggerWebhook() != null) {
      check(registration.triggerWebhook());
    }
  }

  private void check(Registration.Webhook webhook) {
    try {
      Endpoint endpoint = Endpoint.parse(webhook.url());
      if (!allowPrivate) {
        endpoint.requireNoPrivateLiteral();
      }
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid("trigger_webhook.url", String.valueOf(e.getMessage()));
    }
    if (webhook.secret() != null) {
      try {
        var unused = new SigningSecret(webhook.secret());
      } catch (IllegalArgumentException e) {
        throw RequestException.invalid("trigger_webhook.secret", String.valueOf(e.getMessage()));
      }
    }
  }
}
