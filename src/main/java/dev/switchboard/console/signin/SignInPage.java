package dev.switchboard.console.signin;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.console.web.Browser;
import dev.switchboard.platform.security.ApiKeys;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.common.annotation.Blocking;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.Instant;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Signs a person in with the API key, and out again. */
@Path("/console")
@Produces(MediaType.TEXT_HTML)
public final class SignInPage {
  private static final String WRONG_KEY = "That is not the API key.";
  private static final String TOO_SOON =
      "A wrong key came from your address a moment ago. Try again in a few seconds.";

  private final ApiKeys keys;
  private final ConsoleSessions sessions;
  private final Browser browser;
  private final SignInThrottle throttle = new SignInThrottle();

  record SignInForm(String next, @Nullable String error) implements TemplateInstance {}

  SignInPage(ApiKeys keys, ConsoleSessions sessions, Browser browser) {
    this.keys = keys;
    this.sessions = sessions;
    this.browser = browser;
  }

  @GET
  @Path("login")
  public TemplateInstance form(@RestQuery @Nullable String next) {
    return new SignInForm(SessionAuthentication.withinConsole(next), null);
  }

  @POST
  @Path("login")
  @Blocking
  public Uni<Response> signIn(HttpServerRequest request) {
    String key = requireNonNullElse(request.getFormAttribute("key"), "");
    String next = SessionAuthentication.withinConsole(request.getFormAttribute("next"));
    String address = request.remoteAddress().hostAddress();
    SignInThrottle.SignInAttempt attempt =
        throttle.attempt(address, Instant.now(), () -> keys.matches(key));
    return switch (attempt.check()) {
      case RIGHT -> {
        browser.setCookie(ConsoleSessions.COOKIE, sessions.open(key), ConsoleSessions.LIFETIME);
        yield Uni.createFrom().item(browser.redirect(next));
      }
      // The response is delayed until the back-off ends, so that a person's next try is checked.
      case WRONG ->
          formAgain(401, next, WRONG_KEY).onItem().delayIt().by(attempt.backOff().plusMillis(1));
      case TOO_SOON -> {
        request
            .response()
            .putHeader("Retry-After", Long.toString(attempt.backOff().toSeconds() + 1));
        yield formAgain(429, next, TOO_SOON);
      }
    };
  }

  @POST
  @Path("logout")
  public Response signOut(HttpServerRequest request) {
    sessions.close(request.getCookie(ConsoleSessions.COOKIE).getValue());
    browser.setCookie(ConsoleSessions.COOKIE, "", Duration.ZERO);
    return browser.redirect(SessionAuthentication.SIGN_IN_PATH);
  }

  private static Uni<Response> formAgain(int status, String next, String error) {
    String page = new SignInForm(next, error).render();
    return Uni.createFrom().item(Response.status(status).entity(page).build());
  }
}
