package dev.switchboard.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.security.ApiKeys;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Trades the API key for a session's cookie. */
@Singleton
final class SignIn {
  static final String PATH = ConsoleRouter.ROOT + "/login";
  private static final String COOKIE = "switchboard_session";

  private final ApiKeys keys;
  private final Sessions sessions;
  private final Answers answers;
  private final Attempts attempts = new Attempts();

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Login(String next, @Nullable String error) implements TemplateInstance {}

  SignIn(ApiKeys keys, Sessions sessions, Answers answers) {
    this.keys = keys;
    this.sessions = sessions;
    this.answers = answers;
  }

  static @Nullable String tokenOf(RoutingContext context) {
    Cookie cookie = context.request().getCookie(COOKIE);
    return cookie == null ? null : cookie.getValue();
  }

  PageResponse form(PageRequest visit) {
    return PageResponse.page(new Login(ownPage(visit.query("next")), null));
  }

  void sendToForm(RoutingContext context) {
    HttpServerRequest request = context.request();
    // A part that refreshes itself, or a form, leads back to the page that it is on.
    String shown = request.getHeader("HX-Current-URL");
    String back =
        shown != null
            ? shown.replaceFirst("^\\w+://[^/]*", "")
            : request.method().equals(HttpMethod.GET) && request.getHeader("HX-Request") == null
                ? request.uri()
                : null;
    String next = ownPage(back);
    if (!request.isEnded()) {
      ProblemMapper.discardBody(context);
    }
    Answers.redirect(
        context,
        next.equals(ConsoleRouter.ROOT) ? PATH : PATH + "?next=" + URLEncoder.encode(next, UTF_8));
  }

  void attempt(RoutingContext context) {
    PageRequest form = new PageRequest(context);
    String key = form.verbatim("key");
    String next = ownPage(form.field("next"));
    Attempts.Result result =
        attempts.judge(
            context.request().remoteAddress().hostAddress(),
            Instant.now(),
            () -> keys.matches(key));
    switch (result.verdict()) {
      case RIGHT ->
          answers.give(
              context,
              visit -> {
                context
                    .response()
                    .addCookie(
                        ConsoleRouter.cookie(
                            context, COOKIE, sessions.open(key), Sessions.LIFETIME));
                return PageResponse.done(next, null);
              });
      case WRONG -> {
        // The answer waits out the pause, so that a person's next try is not too soon.
        String page = new Login(next, "That is not the API key.").render();
        context
            .vertx()
            .setTimer(
                result.pause().toMillis() + 1,
                timer ->
                    context
                        .response()
                        .setStatusCode(401)
                        .putHeader("Content-Type", "text/html; charset=utf-8")
                        .end(page));
      }
      case TOO_SOON -> {
        context.response().putHeader("Retry-After", Long.toString(result.pause().toSeconds() + 1));
        answers.give(
            context,
            visit ->
                new PageResponse.Html(
                    429,
                    new Login(
                        next,
                        "A wrong key came from your address a moment ago. Try again in a few"
                            + " seconds.")));
      }
    }
  }

  void leave(RoutingContext context) {
    answers.give(
        context,
        visit -> {
          sessions.close(requireNonNull(tokenOf(context)));
          context.response().addCookie(ConsoleRouter.cookie(context, COOKIE, "", Duration.ZERO));
          return PageResponse.done(PATH, null);
        });
  }

  /** A link to the sign-in must not lead on to another site. */
  private static String ownPage(@Nullable String asked) {
    return asked != null && asked.matches(ConsoleRouter.ROOT + "[/?][!-~]*")
        ? asked
        : ConsoleRouter.ROOT;
  }
}
