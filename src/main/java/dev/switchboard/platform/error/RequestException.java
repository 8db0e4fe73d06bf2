package dev.switchboard.platform.error;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Says why a request is refused, in a sentence for the caller that names the cause and the fix. The
 * code that throws it chooses only a {@link Kind}; the HTTP layer turns that into a status.
 */
public final class RequestException extends RuntimeException {
  public enum Kind {
    INVALID,
    UNAUTHENTICATED,
    FORBIDDEN,
    NOT_FOUND,
    /** The caller sent its request too slowly. */
    TIMED_OUT,
    CONFLICT,
    GONE,
    TOO_LARGE,
    /** The request is well formed, but cannot be carried out. */
    UNPROCESSABLE,
    PROVIDER_FAILED,
    /** The same request may succeed later. */
    UNAVAILABLE
  }

  private final Kind kind;
  private final @Nullable String field;

  private RequestException(Kind kind, String detail, @Nullable String field) {
    // A refusal is an ordinary answer, so it does not pay for a stack trace.
    super(detail, null, false, false);
    this.kind = kind;
    this.field = field;
  }

  public RequestException(Kind kind, String detail) {
    this(kind, detail, null);
  }

  public static RequestException invalid(String detail) {
    return new RequestException(Kind.INVALID, detail);
  }

  /** The detail reads "{field} {complaint}." */
  public static RequestException invalid(String field, String complaint) {
    return new RequestException(Kind.INVALID, field + " " + complaint + ".", field);
  }

  public static RequestException unauthenticated(String detail) {
    return new RequestException(Kind.UNAUTHENTICATED, detail);
  }

  public static RequestException notFound(String detail) {
    return new RequestException(Kind.NOT_FOUND, detail);
  }

  public static RequestException conflict(String detail) {
    return new RequestException(Kind.CONFLICT, detail);
  }

  public static RequestException tooLarge(long limit, String setting) {
    return new RequestException(
        Kind.TOO_LARGE,
        "The request is larger than the limit of " + limit + " bytes (" + setting + ").");
  }

  public static RequestException unavailable(String detail) {
    return new RequestException(Kind.UNAVAILABLE, detail);
  }

  /** Runs a check of an inner object, so that a refusal names the field by its whole path. */
  public static <T> T within(String outer, Supplier<T> check) {
    try {
      return check.get();
    } catch (RequestException inner) {
      throw inner.withField(outer + "." + inner.field);
    }
  }

  /** Returns the same complaint about a field of another name. */
  public RequestException withField(String other) {
    return field == null
        ? this
        : new RequestException(kind, other + detail().substring(field.length()), other);
  }

  public Kind kind() {
    return kind;
  }

  public String detail() {
    return String.valueOf(getMessage());
  }

  public @Nullable String field() {
    return field;
  }
}
