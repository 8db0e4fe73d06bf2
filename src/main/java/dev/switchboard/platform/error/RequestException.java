package dev.switchboard.platform.error;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A refusal, answered as an RFC 9457 problem document that names the cause and the fix. */
public final class RequestException extends RuntimeException {
  public static final String MEDIA_TYPE = "application/problem+json";
  public static final String RETRY_AFTER_SECONDS = "2";

  private final int status;
  private final @Nullable String field;

  public record Document(
      String type, String title, int status, String detail, @Nullable String field) {}

  private RequestException(int status, String detail, @Nullable String field) {
    super(detail, null, false, false);
    this.status = status;
    this.field = field;
  }

  public static RequestException of(int status, String detail) {
    return new RequestException(status, detail, null);
  }

  /** The detail reads "{field} {complaint}." */
  public static RequestException invalid(String field, String complaint) {
    return new RequestException(400, field + " " + complaint + ".", field);
  }

  public static RequestException notFound(String detail) {
    return of(404, detail);
  }

  public static RequestException tooLarge(long limit, String setting) {
    return of(
        413, "The request is larger than the limit of " + limit + " bytes (" + setting + ").");
  }

  public static RequestException unavailable(String detail) {
    return of(503, detail);
  }

  /** Runs a check of an inner object, so that a refusal names the field by its whole path. */
  public static <T> T within(String outer, Supplier<T> check) {
    try {
      return check.get();
    } catch (RequestException inner) {
      throw inner.field == null ? inner : inner.about(outer + "." + inner.field);
    }
  }

  /** The same complaint, about a field of another name. */
  public RequestException about(String other) {
    return field == null
        ? this
        : new RequestException(
            status, other + String.valueOf(getMessage()).substring(field.length()), other);
  }

  public int status() {
    return status;
  }

  public Document document() {
    return new Document(
        "about:blank",
        HttpResponseStatus.valueOf(status).reasonPhrase(),
        status,
        String.valueOf(getMessage()),
        field);
  }
}
