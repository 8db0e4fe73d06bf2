package dev.switchboard.provider.telegram.send;

import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.channel.markup.HtmlMarkup;
import dev.switchboard.channel.markup.Markdown;
import dev.switchboard.channel.markup.Markup;
import java.util.Optional;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jspecify.annotations.Nullable;

/** The markup that a notification's texts are written in. */
enum ParseMode {
  /** The default: ordinary Markdown, which is converted to MarkdownV2. */
  COMMON("MarkdownV2"),
  MARKDOWN_V2("MarkdownV2"),
  LEGACY("Markdown"),
  HTML("HTML");

  final String apiName;

  ParseMode(String apiName) {
    this.apiName = apiName;
  }

  static Optional<ParseMode> named(@Nullable String name) {
    return name == null || name.isBlank()
        ? Optional.of(COMMON)
        : Stream.of(MARKDOWN_V2, LEGACY, HTML)
            .filter(mode -> mode.apiName.equalsIgnoreCase(name))
            .findFirst();
  }

  Escaping escaping() {
    return switch (this) {
      case COMMON, LEGACY -> Markdown::literal;
      case MARKDOWN_V2 -> TelegramMarkup::escape;
      case HTML -> HtmlMarkup::escape;
    };
  }

  /** Converts the text to the markup that is sent, and scans it for splitting. */
  Markup read(String text) {
    return switch (this) {
      case COMMON -> TelegramMarkup.scan(TelegramMarkup.fromMarkdown(text));
      case MARKDOWN_V2 -> TelegramMarkup.scan(text);
      case LEGACY -> TelegramMarkup.scanLegacy(LegacyValues.write(text));
      case HTML -> HtmlMarkup.scan(text);
    };
  }

  String plain(String text) {
    return this == HTML ? Jsoup.parseBodyFragment(text).body().wholeText() : read(text).visible();
  }
}
