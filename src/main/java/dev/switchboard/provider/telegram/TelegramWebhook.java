package dev.switchboard.provider.telegram;

import static jakarta.ws.rs.core.MediaType.APPLICATION_JSON_TYPE;

import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.concurrent.CompletionStage;

/** Receives the updates that Telegram posts. */
@Path("/webhooks/telegram/{profile}")
public final class TelegramWebhook {
  public static final String SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token";

  private final TelegramChannel channel;
  private final Webhooks webhooks;

  TelegramWebhook(TelegramChannel channel, Webhooks webhooks) {
    this.channel = channel;
    this.webhooks = webhooks;
  }

  @POST
  public CompletionStage<Response> receive(RoutingContext request) {
    String secret = request.request().getHeader(SECRET_HEADER);
    return webhooks
        .receive(
            request,
            channel,
            (profiles, profile, body) -> {
              if (!profile.settings().acceptsWebhookSecret(secret)) {
                throw RequestException.unauthenticated(
                    SECRET_HEADER
                        + " must be the profile's webhook_secret; give it to setWebhook as"
                        + " secret_token.");
              }
              return channel.read(profile, body);
            })
        .thenApply(result -> Response.ok(Webhooks.json(result), APPLICATION_JSON_TYPE).build());
  }
}
