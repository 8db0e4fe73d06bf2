package dev.switchboard.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.files.DownloadHeaders;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Problem;
import dev.switchboard.platform.api.ProblemMapper;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Writes replies and refusals. Call it on a thread that may block. */
@Singleton
final class Answers {
  private static final String NOTICE = "switchboard_notice";
  private static final String HTML = "text/html; charset=utf-8";
  private static final String INERT =
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none';"
          + " base-uri 'none'; frame-ancestors 'self'";

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Refusal(Problem problem) implements TemplateInstance {}

  void give(RoutingContext context, Function<PageRequest, PageResponse> handler) {
    try {
      write(context, handler.apply(new PageRequest(context)));
    } catch (RuntimeException e) {
      refuse(context, e);
    }
  }

  /** A script gets the problem document, and shows it beside the form that it keeps. */
  void refuse(RoutingContext context, Throwable failure) {
    if (context.response().headWritten()) {
      context.response().reset();
    } else if (isScripted(context) || hasUnreadBody(context.request())) {
      context.vertx().runOnContext(onEventLoop -> ProblemMapper.send(context, failure));
    } else {
      Problem problem = ProblemMapper.describe(failure);
      write(context, new PageResponse.Html(problem.status(), new Refusal(problem)));
    }
  }

  static void redirect(RoutingContext context, String location) {
    if (isScripted(context)) {
      context.response().setStatusCode(204).putHeader("HX-Redirect", location).end();
    } else {
      context.response().setStatusCode(303).putHeader("Location", location).end();
    }
  }

  private static boolean hasUnreadBody(HttpServerRequest request) {
    return !request.method().equals(HttpMethod.GET) && !request.isEnded();
  }

  private static boolean isScripted(RoutingContext context) {
    return context.request().getHeader("HX-Request") != null;
  }

  private static void write(RoutingContext context, PageResponse reply) {
    HttpServerResponse response = context.response();
    if (reply instanceof PageResponse.Html html) {
      String page =
          html.template()
              .setAttribute("csrf", context.<String>get(ConsoleRouter.FORM_TOKEN, ""))
              .setAttribute("notice", takeNotice(context))
              .render();
      response.setStatusCode(html.status()).putHeader("Content-Type", HTML).end(page);
    } else if (reply instanceof PageResponse.Redirect redirect) {
      if (redirect.notice() != null) {
        response.addCookie(
            ConsoleRouter.cookie(
                context,
                NOTICE,
                URLEncoder.encode(Text.cut(redirect.notice(), 300), UTF_8),
                Duration.ofMinutes(1)));
      }
      redirect(context, redirect.location());
    } else if (reply instanceof PageResponse.Foreign foreign) {
      response
          .putHeader("Content-Security-Policy", INERT)
          .putHeader("X-Frame-Options", "SAMEORIGIN")
          .putHeader("Content-Type", HTML)
          .end(foreign.html());
    } else if (reply instanceof PageResponse.Download download) {
      stream(response, download);
    }
  }

  /** A page that refreshes itself in another tab must not take it. */
  private static String takeNotice(RoutingContext context) {
    Cookie notice = context.request().getCookie(NOTICE);
    if (notice == null || isScripted(context)) {
      return "";
    }
    String encoded = notice.getValue();
    context.response().addCookie(ConsoleRouter.cookie(context, NOTICE, "", Duration.ZERO));
    try {
      return URLDecoder.decode(encoded, UTF_8);
    } catch (IllegalArgumentException notOurs) {
      return "";
    }
  }

  private static void stream(HttpServerResponse response, PageResponse.Download download) {
    boolean picture = PageResponse.Download.isPicture(download.contentType());
    try (InputStream bytes = download.bytes()) {
      byte[] chunk = bytes.readNBytes(256 << 10);
      response
          .setChunked(true)
          .putHeader("Content-Security-Policy", INERT)
          .putHeader("Content-Type", picture ? download.contentType() : "application/octet-stream")
          .putHeader(
              "Content-Disposition",
              (picture ? "inline; " : "attachment; ")
                  + DownloadHeaders.naming(download.filename()));
      for (; chunk.length > 0; chunk = bytes.readNBytes(256 << 10)) {
        response
            .write(Buffer.buffer(chunk))
            .toCompletionStage()
            .toCompletableFuture()
            .orTimeout(30, TimeUnit.SECONDS)
            .join();
      }
      response.end();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
