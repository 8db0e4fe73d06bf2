package dev.switchboard.console.messages;

import dev.switchboard.console.view.FileCard;
import dev.switchboard.files.DownloadHeaders;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jspecify.annotations.Nullable;

/**
 * Serves a sender's HTML and files so that they can neither run a script nor load anything. It sets
 * headers on the Vert.x response, because JAX-RS would add to the console's instead of replacing
 * them.
 */
final class UntrustedContent {
  private static final String SANDBOX =
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none';"
          + " base-uri 'none'; frame-ancestors 'self'";

  private UntrustedContent() {}

  /** Also removes what no content policy covers, such as links and hints to open connections. */
  static Response html(HttpServerResponse response, String html) {
    Document document = Jsoup.parse(html);
    document
        .select(
            "script, noscript, template, link, meta, base, iframe, frame, object, embed, svg, math")
        .remove();
    document
        .select("[href]")
        .forEach(link -> link.attr("title", link.attr("href")).removeAttr("href"));
    response
        .putHeader("Content-Security-Policy", SANDBOX)
        .putHeader("X-Frame-Options", "SAMEORIGIN");
    return Response.ok(document.outerHtml(), "text/html; charset=utf-8").build();
  }

  /** Shows a picture in the browser, and offers any other file as a download. */
  static Response file(
      HttpServerResponse response, String name, @Nullable String contentType, InputStream bytes) {
    boolean picture = FileCard.isPicture(contentType);
    String disposition = (picture ? "inline; " : "attachment; ") + DownloadHeaders.naming(name);
    response
        .putHeader("Content-Security-Policy", SANDBOX)
        .putHeader("Content-Disposition", disposition);
    return Response.ok(bytes, picture ? contentType : MediaType.APPLICATION_OCTET_STREAM).build();
  }
}
