package dev.switchboard.platform.api;

import dev.switchboard.platform.error.RequestException;
import io.netty.handler.codec.http.HttpResponseStatus;
import org.jspecify.annotations.Nullable;

/** An RFC 9457 problem document: the body of every error answer. */
public record Problem(
    String type, String title, int status, String detail, @Nullable String field) {
  public static final String MEDIA_TYPE = "application/problem+json";

  static Problem of(int status, String detail, @Nullable String field) {
    return new Problem(
        "about:blank", HttpResponseStatus.valueOf(status).reasonPhrase(), status, detail, field);
  }

  static Problem of(RequestException refusal) {
    int status =
        switch (refusal.kind()) {
          case INVALID -> 400;
          case UNAUTHENTICATED -> 401;
          case FORBIDDEN -> 403;
          case NOT_FOUND -> 404;
          case TIMED_OUT -> 408;
          case CONFLICT -> 409;
          case GONE -> 410;
          case TOO_LARGE -> 413;
          case UNPROCESSABLE -> 422;
          case PROVIDER_FAILED -> 502;
          case UNAVAILABLE -> 503;
        };
    return of(status, refusal.detail(), refusal.field());
  }
}
