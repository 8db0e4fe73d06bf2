package dev.switchboard.provider.whatsapp;

import dev.switchboard.inbound.webhook.WebhookReceiver;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** The URL that Meta calls: its handshake and its deliveries. */
@Singleton
final class WhatsAppWebhook {
  private final WhatsAppChannel channel;
  private final WebhookReceiver webhooks;
  private final ProfileCache profiles;

  WhatsAppWebhook(WhatsAppChannel channel, WebhookReceiver webhooks, ProfileCache profiles) {
    this.channel = channel;
    this.webhooks = webhooks;
    this.profiles = profiles;
  }

  void install(@Observes Router router) {
    router.get(channel.webhookPath(":profile")).handler(this::handshake);
    router.post(channel.webhookPath(":profile")).handler(this::receive);
  }

  private void receive(RoutingContext context) {
    String signature = context.request().getHeader(MetaSignature.HEADER);
    webhooks.receive(
        context,
        channel,
        (directory, profile, body) -> {
          MetaSignature.verify(signature, profile.settings().appSecrets(), body);
          return channel.read(directory, profile, body);
        });
  }

  private void handshake(RoutingContext context) {
    String name = context.pathParam("profile");
    MultiMap query = context.queryParams();
    WebhookReceiver.answer(
        context,
        profiles
            .refresh()
            .thenApply(directory -> challenge(directory.require(channel, name), query)),
        challenge ->
            context
                .response()
                .putHeader("Content-Type", "text/plain; charset=utf-8")
                .putHeader("X-Content-Type-Options", "nosniff")
                .end(challenge));
  }

  private static String challenge(Profile<WhatsAppSettings> profile, MultiMap query) {
    if (!profile.settings().verifyToken().matches(query.get("hub.verify_token"))) {
      throw RequestException.unauthenticated(
          "hub.verify_token must be the profile's verify_token.");
    }
    Check.that("subscribe".equals(query.get("hub.mode")), "hub.mode", "must be subscribe");
    return Check.required(query.get("hub.challenge"), "hub.challenge");
  }
}
