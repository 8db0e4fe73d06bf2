package dev.switchboard.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.CookieSameSite;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;

/** Redirects the browser and sets its cookies. Templates use it as {@code inject:browser}. */
@Named
@Singleton
public final class Browser {
  private static final String NOTICE_COOKIE = "switchboard_notice";

  private final CurrentVertxRequest current;

  Browser(CurrentVertxRequest current) {
    this.current = current;
  }

  /** Returns true if the request comes from the page's script, and not from a navigation. */
  public static boolean isHtmx(RoutingContext context) {
    return context.request().getHeader("HX-Request") != null;
  }

  /** Redirects. htmx gets an HX-Redirect header, since it would follow a 303 in the background. */
  public Response redirect(String location) {
    return isHtmx(current.getCurrent())
        ? Response.noContent().header("HX-Redirect", location).build()
        : Response.status(Response.Status.SEE_OTHER).header("Location", location).build();
  }

  /** Redirects, and shows the notice once on the page that follows. */
  public Response redirect(String location, String notice) {
    setCookie(NOTICE_COOKIE, URLEncoder.encode(notice, UTF_8), Duration.ofMinutes(1));
    return redirect(location);
  }

  /** Returns the notice and clears it, unless the request is a page that refreshes itself. */
  public String takeNotice() {
    Cookie cookie = current.getCurrent().request().getCookie(NOTICE_COOKIE);
    if (cookie == null || isHtmx(current.getCurrent())) {
      return "";
    }
    String encoded = cookie.getValue();
    setCookie(NOTICE_COOKIE, "", Duration.ZERO);
    try {
      return URLDecoder.decode(encoded, UTF_8);
    } catch (IllegalArgumentException malformed) {
      return "";
    }
  }

  /** Returns the token that a form must carry, or an empty string if nobody is signed in. */
  public String csrfToken() {
    return current.getCurrent().get(ConsoleFilter.CSRF_TOKEN, "");
  }

  /** The cookie is SameSite=Lax, so that a link from another site opens without a new sign-in. */
  public void setCookie(String name, String value, Duration lifetime) {
    HttpServerRequest request = current.getCurrent().request();
    boolean https =
        request.isSSL()
            || String.valueOf(request.getHeader("Origin")).startsWith("https:")
            || "https".equals(request.getHeader("X-Forwarded-Proto"));
    Cookie cookie =
        Cookie.cookie(name, value)
            .setPath("/console")
            .setHttpOnly(true)
            .setSameSite(CookieSameSite.LAX)
            .setSecure(https)
            .setMaxAge(lifetime.toSeconds());
    request.response().addCookie(cookie);
  }
}
