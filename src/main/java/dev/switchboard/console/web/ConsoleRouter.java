package dev.switchboard.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.error.RequestException;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.CookieSameSite;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.spi.ObserverMethod;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.time.Duration;

/**
 * The way into the console. Routes are tried in the order given here, so only the assets and the
 * sign-in come before the check of the session, and a new page starts closed.
 */
@Singleton
final class ConsoleRouter {
  static final String ROOT = "/console";

  /** Names the form field, and the request's note of what it must hold. */
  static final String FORM_TOKEN = "csrf";

  private static final String ALL = ROOT + "/*";
  private static final long LARGEST_FORM = 16 << 20;
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

  private final Sessions sessions;
  private final SignIn signIn;
  private final Answers answers;
  private final Assets assets;
  private final PublicUrl publicUrl;
  private final Instance<Section> sections;

  ConsoleRouter(
      Sessions sessions,
      SignIn signIn,
      Answers answers,
      Assets assets,
      PublicUrl publicUrl,
      @Any Instance<Section> sections) {
    this.sessions = sessions;
    this.signIn = signIn;
    this.answers = answers;
    this.assets = assets;
    this.publicUrl = publicUrl;
    this.sections = sections;
  }

  /** Routes are tried in order, so a webhook would otherwise pass all of the console's. */
  void install(@Observes @Priority(ObserverMethod.DEFAULT_PRIORITY + 1) Router router) {
    router.route(ALL).handler(this::guard).failureHandler(this::failed);
    router.get(ROOT + "/assets/:name").handler(assets::serve);
    router.get(SignIn.PATH).blockingHandler(context -> answers.give(context, signIn::form), false);
    router.post(SignIn.PATH).handler(BodyHandler.create(false).setBodyLimit(8 << 10));
    router.post(SignIn.PATH).blockingHandler(signIn::attempt, false);

    router.route(ALL).handler(this::requireSession);
    router
        .post(ALL)
        .handler(
            BodyHandler.create(System.getProperty("java.io.tmpdir"))
                .setBodyLimit(LARGEST_FORM)
                .setDeleteUploadedFilesOnEnd(true)
                .setMergeFormAttributes(false));
    router.post(ALL).handler(ConsoleRouter::requireFormToken);
    router.post(ROOT + "/logout").blockingHandler(signIn::leave, false);
    Section.Routes routes = new Section.Routes(router, answers);
    sections.forEach(section -> section.addTo(routes));
    router
        .route(ALL)
        .handler(
            context -> context.fail(RequestException.notFound("The console has no such page.")));
  }

  /** Lax, so that a shared link opens at once. */
  static Cookie cookie(RoutingContext context, String name, String value, Duration lifetime) {
    HttpServerRequest request = context.request();
    boolean secure =
        request.isSSL()
            || String.valueOf(request.getHeader("Origin")).startsWith("https:")
            || "https".equals(request.getHeader("X-Forwarded-Proto"));
    return Cookie.cookie(name, value)
        .setPath(ROOT)
        .setHttpOnly(true)
        .setSameSite(CookieSameSite.LAX)
        .setSecure(secure)
        .setMaxAge(lifetime.toSeconds());
  }

  private void guard(RoutingContext context) {
    context
        .response()
        .putHeader("Content-Security-Policy", POLICY)
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("X-Frame-Options", "DENY")
        .putHeader("Referrer-Policy", "same-origin")
        .putHeader("Cross-Origin-Resource-Policy", "same-origin")
        .putHeader("Cache-Control", "no-store");
    if (context.request().method().equals(HttpMethod.GET) || !isFromElsewhere(context.request())) {
      context.next();
    } else {
      context.fail(
          new RequestException(
              RequestException.Kind.FORBIDDEN, "The console takes forms only from its own pages."));
    }
  }

  /** SameSite alone would let in another port of this host, or a sibling domain. */
  private boolean isFromElsewhere(HttpServerRequest request) {
    String site = request.getHeader("Sec-Fetch-Site");
    if (site != null) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String origin = request.getHeader("Origin");
    HostAndPort own = request.authority();
    return origin != null
        && !publicUrl.of("/").startsWith(origin + "/")
        && !(own != null
            && origin.endsWith("://" + own.host() + (own.port() < 0 ? "" : ":" + own.port())));
  }

  private void requireSession(RoutingContext context) {
    String token = SignIn.tokenOf(context);
    context
        .vertx()
        .executeBlocking(() -> token != null && sessions.isLive(token), false)
        .onFailure(context::fail)
        .onSuccess(
            live -> {
              if (live) {
                context.put(FORM_TOKEN, Sessions.formToken(requireNonNull(token))).next();
              } else {
                signIn.sendToForm(context);
              }
            });
  }

  private static void requireFormToken(RoutingContext context) {
    String offered = String.valueOf(context.request().getFormAttribute(FORM_TOKEN));
    if (MessageDigest.isEqual(
        offered.getBytes(UTF_8), context.<String>get(FORM_TOKEN).getBytes(UTF_8))) {
      context.next();
    } else {
      context.fail(
          new RequestException(
              RequestException.Kind.FORBIDDEN,
              "This form is not from this session. Load its page again."));
    }
  }

  private void failed(RoutingContext context) {
    Throwable failure =
        switch (context.statusCode()) {
          case 413 ->
              new RequestException(
                  RequestException.Kind.TOO_LARGE,
                  "The form is too large. The console takes 16 MB, and 1 MB in a text field.");
          case 400 ->
              RequestException.invalid(
                  "The address or the form is malformed, or a text field holds over 1 MB.");
          default ->
              requireNonNullElse(
                  context.failure(), RequestException.invalid("The request cannot be read."));
        };
    context
        .vertx()
        .executeBlocking(
            () -> {
              answers.refuse(context, failure);
              return true;
            },
            false);
  }
}
