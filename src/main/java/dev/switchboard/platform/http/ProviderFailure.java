package dev.switchboard.platform.http;

import java.io.IOException;
import java.time.Duration;

/**
 * A call to a provider that failed. It carries no cause, because the JDK's errors quote the URL and
 * the headers, and so the token.
 */
public final class ProviderFailure extends IOException {
  /** Hiding a shorter one would garble ordinary words. */
  private static final int SHORTEST_SECRET = 6;

  private final int status;
  private final boolean isFinal;
  private final Duration retryAfter;

  private ProviderFailure(String reason, int status, boolean isFinal, Duration retryAfter) {
    super(reason);
    this.status = status;
    this.isFinal = isFinal;
    this.retryAfter = retryAfter;
  }

  /** The same call would fail again. */
  public static ProviderFailure lasting(String reason) {
    return new ProviderFailure(reason, 0, true, Duration.ZERO);
  }

  public static ProviderFailure passing(String reason) {
    return new ProviderFailure(reason, 0, false, Duration.ZERO);
  }

  /** A refusal is final unless its status asks for patience. */
  public static ProviderFailure answered(String reason, int status, Duration retryAfter) {
    return new ProviderFailure(
        reason, status, status < 500 && status != 408 && status != 429, retryAfter);
  }

  /** For a refusal that its provider is known to take back. */
  public ProviderFailure asPassing() {
    return new ProviderFailure(reason(), status, false, retryAfter);
  }

  /** A sentence for the operator, free of secrets. */
  public String reason() {
    return String.valueOf(getMessage());
  }

  /** The HTTP status, or 0 without an answer. */
  public int status() {
    return status;
  }

  public boolean isFinal() {
    return isFinal;
  }

  /**
   * A pause that doubles from a second up to a cap, or longer where the provider asked for that.
   */
  public Duration pauseAfter(int failures, Duration cap) {
    long doubled = Math.min(1L << Math.min(failures - 1, 30), cap.toSeconds());
    long asked = Math.min(retryAfter.toSeconds(), Duration.ofHours(1).toSeconds());
    return Duration.ofSeconds(Math.max(doubled, asked));
  }

  /** Telegram's token has a colon, which an echoed URL may have encoded. */
  static String withoutToken(String words, String token) {
    String revealing = token.substring(token.indexOf(':') + 1);
    return revealing.length() < SHORTEST_SECRET ? words : words.replace(revealing, "***");
  }
}
