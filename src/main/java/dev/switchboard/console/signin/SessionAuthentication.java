package dev.switchboard.console.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.console.web.Browser;
import dev.switchboard.console.web.ConsoleFilter;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.platform.api.ProblemMapper;
import io.quarkus.security.identity.IdentityProviderManager;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.security.runtime.QuarkusPrincipal;
import io.quarkus.security.runtime.QuarkusSecurityIdentity;
import io.quarkus.vertx.http.runtime.security.ChallengeData;
import io.quarkus.vertx.http.runtime.security.HttpAuthenticationMechanism;
import io.quarkus.vertx.http.runtime.security.HttpCredentialTransport;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/** Authenticates a request by its session cookie, and sends everyone else to the sign-in page. */
@Singleton
final class SessionAuthentication implements HttpAuthenticationMechanism {
  static final String SIGN_IN_PATH = "/console/login";
  private static final String HOME = "/console";
  private static final SecurityIdentity OPERATOR =
      QuarkusSecurityIdentity.builder().setPrincipal(new QuarkusPrincipal("operator")).build();

  private final ConsoleSessions sessions;

  SessionAuthentication(ConsoleSessions sessions) {
    this.sessions = sessions;
  }

  @Override
  public Uni<SecurityIdentity> authenticate(
      RoutingContext context, IdentityProviderManager unused) {
    Cookie cookie = context.request().getCookie(ConsoleSessions.COOKIE);
    if (cookie == null) {
      return Uni.createFrom().nullItem();
    }
    // A database failure goes to the router, because Quarkus would log the stack trace of a failed
    // Uni.
    return Uni.createFrom()
        .emitter(
            result ->
                context
                    .vertx()
                    .executeBlocking(
                        () -> identify(context, cookie.getValue()), /* ordered= */ false)
                    .onComplete(result::complete, context::fail));
  }

  @Override
  public Uni<ChallengeData> getChallenge(RoutingContext context) {
    if (!context.request().isEnded()) {
      ProblemMapper.discardBody(context);
    }
    String next = withinConsole(pageToReturnTo(context));
    String form =
        SIGN_IN_PATH + (next.equals(HOME) ? "" : "?next=" + URLEncoder.encode(next, UTF_8));
    return Uni.createFrom()
        .item(
            Browser.isHtmx(context)
                ? new ChallengeData(204, "HX-Redirect", form)
                : new ChallengeData(303, "Location", form));
  }

  @Override
  public Uni<HttpCredentialTransport> getCredentialTransport(RoutingContext context) {
    return Uni.createFrom()
        .item(new HttpCredentialTransport(HttpCredentialTransport.Type.COOKIE, "session"));
  }

  /** Replaces a page outside the console with the home page, to prevent an open redirect. */
  static String withinConsole(@Nullable String page) {
    return page != null && page.matches(HOME + "[/?][!-~]*") ? page : HOME;
  }

  private @Nullable SecurityIdentity identify(RoutingContext context, String token) {
    if (!sessions.isOpen(token)) {
      return null;
    }
    // The CSRF token is a hash, because pages show it and it must not reveal the cookie.
    context.put(ConsoleFilter.CSRF_TOKEN, Fingerprint.of("console form", token).toString());
    return OPERATOR;
  }

  /** Returns the page that the browser was showing or opening, or null if that is unknown. */
  private static @Nullable String pageToReturnTo(RoutingContext context) {
    HttpServerRequest request = context.request();
    String shown = request.getHeader("HX-Current-URL");
    if (shown != null) {
      return shown.replaceFirst("^\\w+://[^/]*", "");
    }
    return request.method().equals(HttpMethod.GET) && !Browser.isHtmx(context)
        ? request.uri()
        : null;
  }
}
