package dev.switchboard.provider.email;

import dev.switchboard.channel.webhook.BasicAuth;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.formats.Form;
import dev.switchboard.provider.email.formats.Format;
import dev.switchboard.provider.email.formats.MailgunSignature;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.Spool;
import dev.switchboard.provider.email.mime.UnreadableMail;
import dev.switchboard.provider.email.settings.EmailSettings;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Authenticates a posted mail: by its signature for Mailgun, and by a password for all other
 * formats. A refusal is never a 403 or 406, after which Postmark or Mailgun would stop retrying.
 */
final class WebhookCredentials {
  /** Mailgun retries for eight hours, reportedly with the first signature. */
  private static final Duration MAILGUN_MAX_AGE = Duration.ofHours(24);

  private static final String WRONG_PASSWORD =
      "Use Basic authentication, with any user name and the profile's webhook_secret as the"
          + " password.";

  private final Format format;
  private final @Nullable String password;

  WebhookCredentials(Format format, RoutingContext request) {
    this.format = format;
    this.password = BasicAuth.password(request.request().getHeader("Authorization"));
  }

  /** Tells a wrong or missing password from a route that has no secret. */
  static boolean isWrongPassword(RequestException refusal) {
    return refusal.detail().equals(WRONG_PASSWORD);
  }

  /** Checks what can be checked before the body has arrived. */
  void checkHeaders(EmailSettings settings) {
    if (format == Format.MAILGUN) {
      mailgunKey(settings);
    } else if (required(settings.webhookSecret(), "webhook_secret")
        .andNext(settings.nextWebhookSecret())
        .stream()
        .noneMatch(secret -> secret.matches(password))) {
      throw RequestException.unauthenticated(WRONG_PASSWORD);
    }
  }

  void check(EmailSettings settings, Bytes body) {
    checkHeaders(settings);
    if (format == Format.MAILGUN
        && mailgunKey(settings).andNext(settings.nextMailgunSigningKey()).stream()
            .noneMatch(key -> isSigned(body, key))) {
      throw RequestException.unauthenticated(
          "The signature is not from the profile's mailgun_signing_key, or is over 24 hours old."
              + " Use Mailgun's HTTP webhook signing key, not an API key.");
    }
  }

  private static boolean isSigned(Bytes body, Secret key) {
    try (Spool spool = new Spool()) {
      return MailgunSignature.isValid(
          Form.read(body, spool), key.reveal(), Instant.now(), MAILGUN_MAX_AGE);
    } catch (UnreadableMail noForm) {
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Secret mailgunKey(EmailSettings settings) {
    return required(settings.mailgunSigningKey(), "mailgun_signing_key");
  }

  private static Secret required(@Nullable Secret secret, String field) {
    if (secret == null) {
      throw RequestException.unauthenticated(
          "This route is closed until the profile has a " + field + ".");
    }
    return secret;
  }
}
