package dev.switchboard.provider.whatsapp;

import static jakarta.ws.rs.core.MediaType.APPLICATION_JSON_TYPE;

import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.concurrent.CompletionStage;

/** Receives the requests that Meta posts, and answers its handshake. */
@Path("/webhooks/whatsapp/{profile}")
public final class WhatsAppWebhook {
  private final WhatsAppChannel channel;
  private final Webhooks webhooks;
  private final ProfileCache profiles;

  WhatsAppWebhook(WhatsAppChannel channel, Webhooks webhooks, ProfileCache profiles) {
    this.channel = channel;
    this.webhooks = webhooks;
    this.profiles = profiles;
  }

  /** {@link Webhooks} reads the body, and takes the profile's name from the request's path. */
  @POST
  public CompletionStage<Response> receive(RoutingContext request) {
    String signature = request.request().getHeader(MetaSignature.HEADER);
    return webhooks
        .receive(
            request,
            channel,
            (snapshot, profile, body) -> {
              MetaSignature.verify(signature, profile.settings().appSecrets(), body);
              return channel.read(snapshot, profile, body);
            })
        .thenApply(result -> Response.ok(Webhooks.json(result), APPLICATION_JSON_TYPE).build());
  }

  /** Meta calls this when the URL is saved, and expects its challenge back as plain text. */
  @GET
  public CompletionStage<Response> handshake(
      @PathParam("profile") String name, RoutingContext request) {
    MultiMap query = request.queryParams();
    return profiles
        .refresh()
        .thenApply(
            snapshot ->
                Response.ok(challenge(snapshot.require(channel, name), query))
                    .header("Content-Type", "text/plain; charset=utf-8")
                    .header("X-Content-Type-Options", "nosniff")
                    .build());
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
