package dev.switchboard.console;

import dev.switchboard.console.web.PageResponse;
import dev.switchboard.platform.error.RequestException;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jspecify.annotations.Nullable;

/**
 * An HTML mail for the console's frame. The frame's policy keeps it from running or loading
 * anything; this removes what no policy covers, such as hints to open connections.
 */
final class InertHtml {
  private InertHtml() {}

  static PageResponse of(@Nullable String html) {
    if (html == null) {
      throw RequestException.notFound("This message has no HTML.");
    }
    Document mail = Jsoup.parse(html);
    mail.select(
            "script, noscript, template, link, meta, base, iframe, frame, object, embed, svg, math")
        .remove();
    mail.select("[href]").forEach(link -> link.attr("title", link.attr("href")).removeAttr("href"));
    return new PageResponse.Foreign(mail.outerHtml());
  }
}
