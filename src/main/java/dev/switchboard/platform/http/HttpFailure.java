package dev.switchboard.platform.http;

import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import javax.net.ssl.SSLException;

/**
 * A failed call, with a sentence for the operator. A library's exception may quote the URL or a
 * header, and with it a token, so only an exception of TLS, which sees neither, is kept as the
 * cause.
 */
public final class HttpFailure extends IOException {
  private static final Duration MAX_RETRY_AFTER = Duration.ofHours(1);

  private int status;
  private boolean permanent;
  private Duration retryAfter = Duration.ZERO;
  private Fault fault = Fault.BROKEN;

  /** Why a call got no complete answer. */
  public enum Fault {
    TIMED_OUT("it timed out"),
    UNKNOWN_HOST("the name is unknown"),
    NOT_PUBLIC("its address is not public"),
    REFUSED("it takes no connection"),
    TLS("TLS failed"),
    BROKEN("the connection broke");

    private final String text;

    Fault(String text) {
      this.text = text;
    }

    String describe(String host) {
      return "The call to " + host + " failed: " + text + ".";
    }

    private static Fault of(Exception cause) {
      if (cause instanceof SocketTimeoutException) {
        return TIMED_OUT;
      }
      if (cause instanceof UnknownHostException) {
        return cause instanceof PublicAddresses.NotPublicException ? NOT_PUBLIC : UNKNOWN_HOST;
      }
      if (cause instanceof ConnectException) {
        return REFUSED;
      }
      return cause instanceof SSLException ? TLS : BROKEN;
    }
  }

  private HttpFailure(String reason) {
    super(reason);
  }

  /** Creates a failure that the same call would meet again. */
  public static HttpFailure permanent(String reason) {
    HttpFailure failure = new HttpFailure(reason);
    failure.permanent = true;
    return failure;
  }

  public static HttpFailure retryable(String reason) {
    return new HttpFailure(reason);
  }

  static HttpFailure answered(String reason, int status, Duration retryAfter) {
    HttpFailure failure = new HttpFailure(reason);
    failure.status = status;
    failure.permanent = status < 500 && status != 408 && status != 429;
    failure.retryAfter = retryAfter;
    return failure;
  }

  static HttpFailure unanswered(String host, Exception cause) {
    Fault fault = Fault.of(cause);
    HttpFailure failure = new HttpFailure(fault.describe(host));
    failure.fault = fault;
    if (fault == Fault.TLS) {
      failure.initCause(cause);
    }
    return failure;
  }

  /** Marks the failure as worth a retry, where a provider is known to misuse a 4xx status. */
  public HttpFailure asRetryable() {
    permanent = false;
    return this;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }

  /** Returns the HTTP status, or 0 if there was no answer. */
  public int status() {
    return status;
  }

  public boolean isPermanent() {
    return permanent;
  }

  public Fault fault() {
    return fault;
  }

  /** Returns a delay that doubles from a second up to the cap, unless the server asks for more. */
  public Duration backOff(int failures, Duration cap) {
    long doubled = Math.min(1L << Math.min(failures - 1, 30), cap.toSeconds());
    long asked = Math.min(retryAfter.toSeconds(), MAX_RETRY_AFTER.toSeconds());
    return Duration.ofSeconds(Math.max(doubled, asked));
  }
}
