package dev.switchboard.channel.markup;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of text with one look. Only a code block holds a line break along with other text.
 *
 * @param link where it leads, if it is a link's label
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
