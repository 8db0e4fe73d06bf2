package dev.switchboard.provider.email;

import static jakarta.ws.rs.core.MediaType.APPLICATION_JSON_TYPE;
import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.webhook.BasicAuth;
import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.provider.email.formats.Format;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** Receives the mail that mail servers and mail providers post, with a route for each format. */
@Path("/webhooks/email/{profile}")
public final class EmailWebhook {
  /** Mailgun posts the unparsed mail to a URL that ends in "mime". */
  static final Map<String, Format> ROUTES =
      Map.of(
          "raw", Format.RAW,
          "sendgrid", Format.SENDGRID,
          "postmark", Format.POSTMARK,
          "mailgun", Format.MAILGUN,
          "mailgun/mime", Format.MAILGUN);

  private final MailReceiver receiver;
  private final SendGridRefusals sendGridRefusals = new SendGridRefusals();

  EmailWebhook(MailReceiver receiver) {
    this.receiver = receiver;
  }

  @POST
  @Path("/{route:raw|sendgrid|postmark|mailgun/mime|mailgun}")
  public CompletionStage<Response> receive(
      @PathParam("profile") String profile,
      @PathParam("route") String route,
      RoutingContext request) {
    Format format = requireNonNull(ROUTES.get(route));
    CompletableFuture<IntakeResult> stored = receiver.receive(request, profile, format);
    CompletableFuture<IntakeResult> answer =
        switch (format) {
          case MAILGUN -> stored;
          case RAW, POSTMARK -> BasicAuth.challengeIfRefused(request, stored);
          case SENDGRID ->
              BasicAuth.challengeIfRefused(
                  request, sendGridRefusals.askForRetry(request, profile, stored));
        };
    return answer.thenApply(
        result -> Response.ok(Webhooks.json(result), APPLICATION_JSON_TYPE).build());
  }
}
