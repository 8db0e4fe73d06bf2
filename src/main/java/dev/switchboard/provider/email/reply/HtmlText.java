package dev.switchboard.provider.email.reply;

import dev.switchboard.message.Text;
import java.util.Set;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.select.NodeFilter;

/** Converts HTML to plain text with quotation marks, so that one set of rules reads both forms. */
final class HtmlText implements NodeFilter {
  private static final Set<String> INVISIBLE_TAGS =
      Set.of("head", "style", "script", "title", "template");
  private static final Set<String> BLOCK_TAGS =
      Set.of(
          "address",
          "article",
          "blockquote",
          "center",
          "dd",
          "div",
          "dl",
          "dt",
          "footer",
          "h1",
          "h2",
          "h3",
          "h4",
          "h5",
          "h6",
          "header",
          "hr",
          "li",
          "ol",
          "p",
          "pre",
          "section",
          "table",
          "tr",
          "ul");

  private static final String HORIZONTAL_RULE = "________________";

  /** Only the start is parsed: the reply is there, and a DOM is far larger than its markup. */
  private static final int MAX_TAGS = 30_000;

  /**
   * An HTML parser copies each unclosed formatting element into every later paragraph, so a small
   * mail could make a DOM of gigabytes. These tags are renamed before parsing to prevent that.
   */
  private static final Pattern FORMATTING_TAG =
      Pattern.compile(
          "(?i)(</?+)(?=(?:a|b|big|code|em|font|i|nobr|s|small|strike|strong|tt|u)[\\s/>])");

  private final StringBuilder text = new StringBuilder();
  private boolean lineStarted;
  private boolean spacePending;
  private int quoteDepth;
  private int preDepth;

  private HtmlText() {}

  static String of(String html) {
    HtmlText writer = new HtmlText();
    Jsoup.parse(FORMATTING_TAG.matcher(firstTags(html)).replaceAll("$1x-")).filter(writer);
    return Text.clean(writer.text.toString());
  }

  private static String firstTags(String html) {
    int end = -1;
    for (int tags = 0; tags <= MAX_TAGS; tags++) {
      end = html.indexOf('<', end + 1);
      if (end < 0) {
        return html;
      }
    }
    return html.substring(0, end);
  }

  @Override
  public FilterResult head(Node node, int depth) {
    if (node instanceof TextNode content) {
      write(content.getWholeText());
    } else if (node instanceof Element element) {
      String tag = element.normalName();
      if (INVISIBLE_TAGS.contains(tag) || style(element).contains("display:none")) {
        return FilterResult.SKIP_ENTIRELY;
      }
      if (BLOCK_TAGS.contains(tag)) {
        endLine();
      }
      quoteDepth += isQuote(element) ? 1 : 0;
      switch (tag) {
        case "br" -> breakLine();
        case "hr" -> write(HORIZONTAL_RULE);
        case "div" -> {
          if (isOutlooksRule(element)) {
            write(HORIZONTAL_RULE);
            endLine();
          }
        }
        case "li" -> write("- ");
        case "td", "th" -> spacePending = true;
        case "pre" -> preDepth++;
        default -> {}
      }
    }
    return FilterResult.CONTINUE;
  }

  @Override
  public FilterResult tail(Node node, int depth) {
    if (node instanceof Element element && BLOCK_TAGS.contains(element.normalName())) {
      endLine();
      // Outlook makes each line a paragraph without margins.
      if (element.nameIs("p") && !element.className().contains("Mso")) {
        breakLine();
      }
      quoteDepth -= isQuote(element) ? 1 : 0;
      preDepth -= element.nameIs("pre") ? 1 : 0;
    }
    return FilterResult.CONTINUE;
  }

  /** Gmail's indent button makes a blockquote too, but one without a border. */
  private static boolean isQuote(Element element) {
    return element.nameIs("blockquote")
        && (element.hasAttr("type") || !style(element).contains("border:none;padding:0"));
  }

  /** Outlook draws the line above a quoted mail's headers as a border. */
  private static boolean isOutlooksRule(Element element) {
    String style = style(element);
    return style.startsWith("border:none;border-top:solid") && style.contains("padding:3.0pt");
  }

  private static String style(Element element) {
    return element.attr("style").replace(" ", "");
  }

  private void write(String content) {
    for (int i = 0; i < content.length(); i++) {
      char c = content.charAt(i);
      if (c == '\n' && preDepth > 0) {
        breakLine();
      } else if (Character.isWhitespace(c) && preDepth == 0) {
        spacePending = true;
      } else {
        if (!lineStarted) {
          text.append(quoteDepth > 0 ? "> " : "");
        } else if (spacePending) {
          text.append(' ');
        }
        text.append(c == 0xA0 ? ' ' : c);
        lineStarted = true;
        spacePending = false;
      }
    }
  }

  private void endLine() {
    if (lineStarted) {
      breakLine();
    }
  }

  /** Writes at most one empty line in a row, because layout tables would produce pages of them. */
  private void breakLine() {
    while (lineStarted && !text.isEmpty() && text.charAt(text.length() - 1) == ' ') {
      text.setLength(text.length() - 1);
    }
    int end = text.length();
    if (end < 2 || text.charAt(end - 1) != '\n' || text.charAt(end - 2) != '\n') {
      text.append('\n');
    }
    lineStarted = false;
  }
}
