package dev.switchboard.channel.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.RoutingContext;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** HTTP Basic authentication of a webhook, for providers that put a password in the URL. */
public final class BasicAuth {
  private static final String SCHEME = "Basic ";

  private BasicAuth() {}

  /** Returns the password in an Authorization header, or null. The user name is ignored. */
  public static @Nullable String password(@Nullable String header) {
    if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return null;
    }
    try {
      byte[] decoded = Base64.getDecoder().decode(header.substring(SCHEME.length()).strip());
      String[] userAndPassword = new String(decoded, UTF_8).split(":", 2);
      return userAndPassword.length == 2 ? userAndPassword[1] : null;
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }

  /** Adds a challenge to a 401, because some clients send a password only when asked. */
  public static <T> CompletableFuture<T> challengeIfRefused(
      RoutingContext request, CompletableFuture<T> result) {
    return result.whenComplete(
        (value, failure) -> {
          if (failure != null
              && failure.getCause() instanceof RequestException refusal
              && refusal.kind() == RequestException.Kind.UNAUTHENTICATED) {
            request.response().putHeader("WWW-Authenticate", "Basic realm=\"Switchboard\"");
          }
        });
  }
}
