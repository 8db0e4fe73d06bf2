package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Element;

/**
 * A text as Telegram has parsed it.
 *
 * @param entities the URL of each entity, which is empty unless the entity is a link
 */
public record TelegramText(String shown, List<String> entities) {
  /** Throws where Telegram refuses the text. Like Telegram, it keeps only 100 entities. */
  public static TelegramText parse(String written, String parseMode) {
    if (written.getBytes(UTF_8).length > 32_768) {
      throw new IllegalArgumentException("text is too long");
    }
    TelegramText text =
        switch (parseMode) {
          case "MarkdownV2" -> MarkdownV2.parse(written);
          case "Markdown" -> legacy(written);
          case "HTML" -> html(written);
          default -> new TelegramText(written, List.of());
        };
    List<String> kept = text.entities.stream().limit(100).toList();
    if (kept.stream().mapToInt(url -> 12 + url.getBytes(UTF_8).length).sum() > 9_500) {
      throw new IllegalArgumentException("ENTITIES_TOO_LONG");
    }
    return new TelegramText(text.shown, kept);
  }

  public List<String> links() {
    return entities.stream().filter(url -> !url.isEmpty()).toList();
  }

  private static TelegramText html(String written) {
    Element body = Jsoup.parseBodyFragment(written).body();
    return new TelegramText(
        body.wholeText(),
        body.getAllElements().stream().skip(1).map(tag -> tag.attr("href")).toList());
  }

  /** In the older Markdown, entities do not nest, and a backslash works only outside them. */
  private static TelegramText legacy(String written) {
    StringBuilder shown = new StringBuilder();
    List<String> entities = new ArrayList<>();
    for (int at = 0; at < written.length(); ) {
      char first = written.charAt(at);
      if (first == '\\' && at + 1 < written.length() && isMarker(written.charAt(at + 1))) {
        shown.append(written.charAt(at + 1));
        at += 2;
      } else if (isMarker(first)) {
        at = legacyEntity(written, at, shown, entities);
      } else {
        shown.append(first);
        at++;
      }
    }
    return new TelegramText(shown.toString(), entities);
  }

  private static int legacyEntity(
      String written, int start, StringBuilder shown, List<String> entities) {
    boolean block = written.startsWith("```", start);
    String closer = block ? "```" : written.substring(start, start + 1).replace('[', ']');
    int end = written.indexOf(closer, start + closer.length());
    if (end < 0) {
      throw new IllegalArgumentException("No end of the entity at " + start);
    }
    String content = written.substring(start + closer.length(), end);
    shown.append(block ? content.replaceFirst("^[^\\s`]*(\\n|(?=\\s))", "") : content);
    end += closer.length();
    String url = "";
    if (closer.equals("]") && written.startsWith("(", end)) {
      int urlEnd = (written + ")").indexOf(')', end);
      url = written.substring(end + 1, urlEnd);
      end = urlEnd + 1;
    }
    if (!content.isEmpty()) {
      entities.add(url);
    }
    return end;
  }

  private static boolean isMarker(char character) {
    return "_*`[".indexOf(character) >= 0;
  }
}
