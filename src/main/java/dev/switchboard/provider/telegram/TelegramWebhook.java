package dev.switchboard.provider.telegram;

import dev.switchboard.inbound.webhook.WebhookReceiver;
import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** The URL that Telegram calls. */
@Singleton
public final class TelegramWebhook {
  public static final String SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token";

  private final TelegramChannel channel;
  private final WebhookReceiver webhooks;

  TelegramWebhook(TelegramChannel channel, WebhookReceiver webhooks) {
    this.channel = channel;
    this.webhooks = webhooks;
  }

  void install(@Observes Router router) {
    router.post(channel.webhookPath(":profile")).handler(this::receive);
  }

  private void receive(RoutingContext context) {
    String secret = context.request().getHeader(SECRET_HEADER);
    webhooks.receive(
        context,
        channel,
        (directory, profile, body) -> {
          if (!profile.settings().isProvenBy(secret)) {
            throw RequestException.unauthenticated(
                SECRET_HEADER
                    + " must be the profile's webhook_secret; give it to setWebhook as"
                    + " secret_token.");
          }
          return channel.read(profile, body);
        });
  }
}
