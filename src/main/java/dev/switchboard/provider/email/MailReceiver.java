package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.channel.webhook.UrlEncodedForm;
import dev.switchboard.channel.webhook.Webhooks;
import dev.switchboard.channel.webhook.Webhooks.SizeLimit;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.settings.EmailConfig;
import dev.switchboard.provider.email.settings.EmailSettings;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Chooses by a posted mail's size where its body is kept and which thread parses it. */
@Singleton
final class MailReceiver {
  private final EmailChannel channel;
  private final MailItems items;
  private final Webhooks webhooks;
  private final ProfileCache profiles;
  private final SpooledBodies spooledBodies;
  private final SizeLimit limit;

  // There are two pools, so that a short mail never waits behind long ones.
  private final Workers smallMailParsers = new Workers("mail-reader", 4);
  private final Workers largeMailParsers = new Workers("large-mail-reader", 2);

  MailReceiver(
      EmailChannel channel,
      MailItems items,
      Webhooks webhooks,
      ProfileCache profiles,
      SpooledBodies spooledBodies,
      EmailConfig config) {
    this.channel = channel;
    this.items = items;
    this.webhooks = webhooks;
    this.profiles = profiles;
    this.spooledBodies = spooledBodies;
    this.limit =
        new SizeLimit(config.maxRequest().asLongValue(), "SWITCHBOARD_LIMITS_EMAIL_REQUEST");
  }

  /** Call it on the event loop. The future succeeds once the mail is committed. */
  CompletableFuture<IntakeResult> receive(
      RoutingContext request, String profileName, Format format) {
    WebhookCredentials credentials = new WebhookCredentials(format, request);
    List<String> recipients = recipients(request.request().query());
    Function<Bytes, CompletableFuture<IntakeResult>> submit =
        body -> submit(request, credentials, new PostedMail(format, recipients, body));
    String length = request.request().getHeader("Content-Length");
    long declared = length == null || length.length() > 18 ? -1 : Long.parseLong(length);
    if (declared > limit.bytes()) {
      throw limit.exceeded();
    }
    if (declared >= 0 && declared <= MailItems.INLINE_BYTES) {
      return webhooks.withBody(request, limit, body -> submit.apply(Bytes.of(body)));
    }
    // The password is checked first, so that a stranger's request cannot fill the disk.
    CompletableFuture<Void> authenticated =
        profiles
            .refresh()
            .thenApply(snapshot -> snapshot.require(channel, profileName).settings())
            .thenAccept(credentials::checkHeaders);
    return spooledBodies.readAfter(authenticated, request, limit, submit);
  }

  private CompletableFuture<IntakeResult> submit(
      RoutingContext request, WebhookCredentials credentials, PostedMail mail) {
    ItemSource<EmailSettings> blocking =
        (snapshot, profile) -> {
          credentials.check(profile.settings(), mail.body());
          return List.of(items.read(profile, mail));
        };
    if (mail.body().size() > MailItems.INLINE_BYTES) {
      return webhooks.submitSpooled(request, channel, largeMailParsers, blocking);
    }
    return webhooks.submit(
        request,
        channel,
        (snapshot, profile) -> {
          if (mail.body().size() <= Webhooks.EVENT_LOOP_BYTES) {
            credentials.check(profile.settings(), mail.body());
            Optional<InboundItem> item = items.readUnlessItHasFiles(profile, mail);
            if (item.isPresent()) {
              return completedFuture(List.of(item.get()));
            }
          }
          return supplyAsync(() -> blocking.read(snapshot, profile), smallMailParsers);
        });
  }

  /** A plus in the query stays a plus, because addresses contain plus signs and never spaces. */
  private static List<String> recipients(@Nullable String query) {
    String form = query == null ? "" : query.replace("+", "%2B").replace(';', '&');
    return UrlEncodedForm.parse(form.getBytes(UTF_8)).getOrDefault("recipient", List.of());
  }
}
