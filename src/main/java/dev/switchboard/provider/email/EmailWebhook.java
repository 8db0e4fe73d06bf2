package dev.switchboard.provider.email;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.SizeLimit;
import dev.switchboard.inbound.intake.LargeInputs;
import dev.switchboard.inbound.webhook.RequestBodies;
import dev.switchboard.inbound.webhook.WebhookReceiver;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.settings.EmailConfig;
import dev.switchboard.provider.email.settings.EmailSettings;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The URLs that mail providers and mail servers post to. */
@Singleton
final class EmailWebhook {
  private static final int EVENT_LOOP_BYTES = 32 << 10;
  static final Map<String, Format> ROUTES =
      Map.of(
          "/raw", Format.RAW,
          "/sendgrid", Format.SENDGRID,
          "/postmark", Format.POSTMARK,
          "/mailgun", Format.MAILGUN,
          "/mailgun/mime", Format.MAILGUN);

  private final EmailChannel channel;
  private final MailItems items;
  private final WebhookReceiver webhooks;
  private final ProfileCache profiles;
  private final RequestBodies smallBodies;
  private final LargeBodies largeBodies;
  private final LargeInputs turns;
  private final SizeLimit limit;

  /** Apart, so that a short mail never waits behind long ones. */
  private final Workers smallReaders = new Workers("mail-reader", 4);

  private final Workers largeReaders = new Workers("large-mail-reader", 2);

  EmailWebhook(
      EmailChannel channel,
      MailItems items,
      WebhookReceiver webhooks,
      ProfileCache profiles,
      RequestBodies smallBodies,
      LargeBodies largeBodies,
      LargeInputs turns,
      EmailConfig config) {
    this.channel = channel;
    this.items = items;
    this.webhooks = webhooks;
    this.profiles = profiles;
    this.smallBodies = smallBodies;
    this.largeBodies = largeBodies;
    this.turns = turns;
    this.limit =
        new SizeLimit(config.maxRequest().asLongValue(), "SWITCHBOARD_LIMITS_EMAIL_REQUEST");
  }

  void install(@Observes Router router) {
    ROUTES.forEach(
        (path, format) ->
            router
                .post(channel.webhookPath(":profile") + path)
                .handler(context -> receive(context, format)));
  }

  private void receive(RoutingContext context, Format format) {
    String name = context.pathParam("profile");
    Proof proof = new Proof(format, context.request().getHeader("Authorization"));
    List<String> recipients = recipients(context.request().query());
    HeldTurn turn = new HeldTurn();
    Function<Bytes, CompletableFuture<IntakeResult>> deliver =
        body ->
            webhooks
                .deliver(
                    context,
                    channel,
                    (directory, profile) ->
                        read(profile, proof, new PostedMail(format, recipients, body), turn))
                .whenComplete((receipt, failure) -> turn.end());
    if (format != Format.MAILGUN) {
      challengeOnRefusal(context);
    }
    String length = context.request().getHeader("Content-Length");
    long declared = length == null || length.length() > 18 ? -1 : Long.parseLong(length);
    if (declared > limit.bytes()) {
      WebhookReceiver.answer(
          context,
          CompletableFuture.failedFuture(
              RequestException.tooLarge(limit.bytes(), limit.setting())));
    } else if (declared >= 0 && declared <= MailItems.INLINE_BYTES) {
      WebhookReceiver.answer(
          context, smallBodies.with(context, limit, body -> deliver.apply(Bytes.of(body))));
    } else {
      // A stranger's request is turned away before it can fill the disk.
      WebhookReceiver.answer(
          context,
          profiles
              .refresh()
              .thenAccept(
                  directory -> proof.checkHead(directory.require(channel, name).settings())),
          proven -> WebhookReceiver.answer(context, largeBodies.with(context, limit, deliver)));
    }
  }

  private CompletableFuture<List<InboundItem>> read(
      Profile<EmailSettings> profile, Proof proof, PostedMail posted, HeldTurn turn) {
    long size = posted.body().size();
    if (size <= EVENT_LOOP_BYTES) {
      proof.check(profile.settings(), posted.body());
      Optional<InboundItem> item = items.readUnlessItHasFiles(profile, posted);
      if (item.isPresent()) {
        return completedFuture(List.of(item.get()));
      }
    }
    return CompletableFuture.supplyAsync(
        () -> {
          proof.check(profile.settings(), posted.body());
          // A turn is left from an earlier reading if the profile changed meanwhile.
          turn.end();
          InboundItem item = items.read(profile, posted);
          if (size > MailItems.INLINE_BYTES) {
            // The reader waits with it, so the mails behind it stay on disk.
            turn.current = turns.turnFor(item.weight()).join();
          }
          return List.of(item);
        },
        size <= MailItems.INLINE_BYTES ? smallReaders : largeReaders);
  }

  /** A plus in the query is taken as itself: addresses hold them, and never a space. */
  private static List<String> recipients(@Nullable String query) {
    return query == null
        ? List.of()
        : new QueryStringDecoder(query.replace("+", "%2B"), false)
            .parameters()
            .getOrDefault("recipient", List.of());
  }

  /** Some clients send their password only when asked for it. */
  private static void challengeOnRefusal(RoutingContext context) {
    context.addHeadersEndHandler(
        nothing -> {
          if (context.response().getStatusCode() == 401) {
            context.response().putHeader("WWW-Authenticate", "Basic realm=\"Switchboard\"");
          }
        });
  }

  /** One request's turn, from when its mail's weight is known until its answer. */
  private static final class HeldTurn {
    private static final LargeInputs.Turn NONE = () -> {};

    volatile LargeInputs.Turn current = NONE;

    void end() {
      current.end();
      current = NONE;
    }
  }
}
