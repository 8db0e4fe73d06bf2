package dev.switchboard.channel.markup;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of text in one style. Line breaks are runs of their own, except in a code block.
 *
 * @param link the URL, if the text is the label of a link
 * @param language the language of a code block, or empty
 */
public record StyledRun(
    String text, Kind kind, Set<Style> styles, @Nullable String link, String language) {
  public enum Kind {
    PROSE,
    CODE,
    CODE_BLOCK,
    QUOTE_MARK,
    BREAK
  }

  public enum Style {
    BOLD,
    ITALIC,
    STRUCK
  }
}
