package dev.switchboard.bus.webhook;

import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.EmptyWebhookSecretException;
import com.standardwebhooks.exceptions.WebhookSigningException;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;

/** A {@code whsec_} secret, which signs requests as Standard Webhooks specifies. */
public final class SigningSecret {
  private static final String PREFIX = "whsec_";
  private static final int MIN_BYTES = 16;
  private static final int MAX_BYTES = 256;

  private final byte[] key;

  /** Throws an IllegalArgumentException that describes a valid secret and quotes nothing. */
  public SigningSecret(String text) {
    key = decode(text);
    if (key.length < MIN_BYTES || key.length > MAX_BYTES) {
      throw new IllegalArgumentException(
          "must be %s and then %d to %d bytes in base64. Make one with: echo %s$(openssl rand -base64 32)"
              .formatted(PREFIX, MIN_BYTES, MAX_BYTES, PREFIX));
    }
  }

  Map<String, String> headers(String id, Instant sentAt, String body) {
    long seconds = sentAt.getEpochSecond();
    try {
      return Map.of(
          "webhook-id", id,
          "webhook-timestamp", Long.toString(seconds),
          "webhook-signature", new Webhook(key).sign(id, seconds, body));
    } catch (EmptyWebhookSecretException | WebhookSigningException e) {
      throw new IllegalStateException("Could not sign a webhook", e);
    }
  }

  private static byte[] decode(String text) {
    try {
      return text.startsWith(PREFIX)
          ? Base64.getDecoder().decode(text.substring(PREFIX.length()))
          : new byte[0];
    } catch (IllegalArgumentException notBase64) {
      return new byte[0];
    }
  }
}
