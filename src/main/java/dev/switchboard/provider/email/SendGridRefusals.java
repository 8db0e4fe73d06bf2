package dev.switchboard.provider.email;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.switchboard.platform.api.RetriedRefusal;
import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/**
 * SendGrid drops a mail for good after any 4xx, and tells nobody. So a wrong password and a body
 * that stalls or breaks off get 503, which it retries for three days.
 *
 * <p>The other refusals stay as they are. A request without a password needs the 401's challenge,
 * an unknown profile or a route without a secret takes no mail, and a mail over the limit would be
 * uploaded again and again.
 */
final class SendGridRefusals {
  private static final Logger LOG = Logger.getLogger(SendGridRefusals.class);

  /** Anyone can send a wrong password, so a profile gets only one warning in this time. */
  private static final Duration WARNING_INTERVAL = Duration.ofMinutes(1);

  private final Map<String, Instant> warnedAt = new ConcurrentHashMap<>();

  <T> CompletableFuture<T> askForRetry(
      RoutingContext request, String profile, CompletableFuture<T> result) {
    return result.exceptionallyCompose(
        failure ->
            failedFuture(
                failure.getCause() instanceof RequestException refusal
                    ? answerTo(request, profile, refusal)
                    : failure));
  }

  private RequestException answerTo(
      RoutingContext request, String profile, RequestException refusal) {
    if (WebhookCredentials.isWrongPassword(refusal)
        && request.request().getHeader("Authorization") != null) {
      warn(profile);
      return RetriedRefusal.of(request, refusal);
    }
    return switch (refusal.kind()) {
      case TIMED_OUT, INVALID -> RetriedRefusal.of(request, refusal);
      default -> refusal;
    };
  }

  private void warn(String profile) {
    Instant now = Instant.now();
    warnedAt.values().removeIf(at -> at.plus(WARNING_INTERVAL).isBefore(now));
    if (warnedAt.putIfAbsent(profile, now) == null) {
      LOG.warnf(
          "A request to /webhooks/email/%s/sendgrid has a wrong password. It gets 503, so that"
              + " SendGrid retries for three days. Make the password in SendGrid's URL and the"
              + " profile's webhook_secret the same.",
          profile);
    }
  }
}
