package dev.switchboard.console.messages;

import dev.switchboard.console.view.FileCard;
import dev.switchboard.files.DownloadHeaders;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.smallrye.mutiny.unchecked.Unchecked;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import org.jboss.resteasy.reactive.RestMulti;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jspecify.annotations.Nullable;

/** Serves a sender's HTML and files so that they can neither run a script nor load anything. */
final class UntrustedContent {
  static final int CHUNK_BYTES = 256 << 10;

  private static final String SANDBOX =
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none';"
          + " base-uri 'none'; frame-ancestors 'self'";

  private UntrustedContent() {}

  /** Serves the HTML without what a content policy cannot block, such as links and preconnects. */
  static Response html(HttpServerResponse response, String html) {
    Document document = Jsoup.parse(html);
    document
        .select(
            "script, noscript, template, link, meta, base, iframe, frame, object, embed, svg, math")
        .remove();
    document
        .select("[href]")
        .forEach(link -> link.attr("title", link.attr("href")).removeAttr("href"));
    // Headers on the JAX-RS response would be added to the console's, and not replace them.
    response
        .putHeader("Content-Security-Policy", SANDBOX)
        .putHeader("X-Frame-Options", "SAMEORIGIN");
    return Response.ok(document.outerHtml(), "text/html; charset=utf-8").build();
  }

  /**
   * Shows a picture in the browser, and offers any other file as a download. The next chunk is read
   * only when the last was sent, so a slow client holds no worker thread.
   */
  static RestMulti<byte[]> file(String name, @Nullable String contentType, InputStream bytes) {
    boolean picture = FileCard.isPicture(contentType);
    String disposition =
        (picture ? "inline; " : "attachment; ") + DownloadHeaders.filenameParameters(name);
    Multi<byte[]> chunks =
        Multi.createBy()
            .repeating()
            .supplier(Unchecked.supplier(() -> bytes.readNBytes(CHUNK_BYTES)))
            .until(chunk -> chunk.length == 0)
            .runSubscriptionOn(Infrastructure.getDefaultWorkerPool());
    return RestMulti.fromMultiData(chunks)
        .header("Content-Type", picture ? contentType : MediaType.APPLICATION_OCTET_STREAM)
        .header("Content-Security-Policy", SANDBOX)
        .header("Content-Disposition", disposition)
        .build();
  }
}
