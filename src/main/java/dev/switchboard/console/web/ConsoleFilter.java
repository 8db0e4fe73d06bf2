package dev.switchboard.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.vertx.http.runtime.security.SecurityHandlerPriorities;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.security.MessageDigest;
import java.util.List;

/**
 * Guards every request below {@code /console} before it reaches a resource. It works on the Vert.x
 * router, because JAX-RS has no body limit for single paths and never sees the static files.
 */
@Singleton
public final class ConsoleFilter {
  /**
   * The name of both the form field with the CSRF token and the attribute with the expected one.
   */
  public static final String CSRF_TOKEN = "csrf";

  private static final String PAGES = "/console/*";
  private static final List<HttpMethod> METHODS =
      List.of(HttpMethod.GET, HttpMethod.HEAD, HttpMethod.POST);
  private static final int BEFORE_AUTHENTICATION = -SecurityHandlerPriorities.AUTHENTICATION - 1;
  private static final String CONTENT_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

  private final BodyHandler anonymousBody =
      BodyHandler.create(/* handleFileUploads= */ false).setBodyLimit(8 << 10);
  private final BodyHandler signedInBody =
      BodyHandler.create(System.getProperty("java.io.tmpdir"))
          .setBodyLimit(16 << 20)
          .setDeleteUploadedFilesOnEnd(true);
  private final PublicUrl publicUrl;

  ConsoleFilter(PublicUrl publicUrl) {
    this.publicUrl = publicUrl;
  }

  void install(@Observes Router router, ErrorPages errors) {
    router
        .route(PAGES)
        .order(BEFORE_AUTHENTICATION)
        .handler(ConsoleFilter::addHeaders)
        .handler(this::checkOrigin)
        .failureHandler(errors::send);
    // JAX-RS drops matrix parameters and then decodes the rest of the path, so these prefixes would
    // reach a page without passing this filter.
    for (String disguised : List.of("/console;*", "/console%*")) {
      router
          .route(disguised)
          .handler(context -> ProblemMapper.send(context, ErrorPages.noSuchPage()));
    }
    router.route(PAGES).handler(ConsoleFilter::checkMethod);
    router.post(PAGES).handler(this::readForm).handler(ConsoleFilter::checkCsrfToken);
    router.route(PAGES).handler(Inputs::clean);
  }

  private static void addHeaders(RoutingContext context) {
    boolean asset = context.normalizedPath().startsWith("/console/assets/");
    context
        .response()
        .putHeader("Content-Security-Policy", CONTENT_POLICY)
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("X-Frame-Options", "DENY")
        .putHeader("Referrer-Policy", "same-origin")
        .putHeader("Cross-Origin-Resource-Policy", "same-origin")
        .putHeader("Cache-Control", asset ? "no-cache" : "no-store");
    context.next();
  }

  /** A SameSite cookie is not enough, because another port or a sibling domain is the same site. */
  private void checkOrigin(RoutingContext context) {
    if (!context.request().method().equals(HttpMethod.GET) && isCrossOrigin(context.request())) {
      throw forbidden("The console takes forms only from its own pages.");
    }
    context.next();
  }

  private boolean isCrossOrigin(HttpServerRequest request) {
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

  /** Only a POST has its CSRF token checked, so no other method may change anything. */
  private static void checkMethod(RoutingContext context) {
    if (!METHODS.contains(context.request().method())) {
      throw ErrorPages.noSuchPage();
    }
    context.next();
  }

  private void readForm(RoutingContext context) {
    (context.user() == null ? anonymousBody : signedInBody).handle(context);
  }

  /**
   * Requires the session's token in every form but the sign-in, which has no session yet.
   * quarkus-rest-csrf cannot do this job: its filter cannot be limited to a path, so it would read
   * the form bodies of webhooks and refuse them for having no token.
   */
  private static void checkCsrfToken(RoutingContext context) {
    if (context.user() != null) {
      byte[] offered =
          String.valueOf(context.request().getFormAttribute(CSRF_TOKEN)).getBytes(UTF_8);
      if (!MessageDigest.isEqual(offered, context.<String>get(CSRF_TOKEN).getBytes(UTF_8))) {
        throw forbidden("This form is not from this session. Load its page again.");
      }
    }
    context.next();
  }

  private static RequestException forbidden(String detail) {
    return new RequestException(RequestException.Kind.FORBIDDEN, detail);
  }
}
