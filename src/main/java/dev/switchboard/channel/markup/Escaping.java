package dev.switchboard.channel.markup;

import com.github.jknack.handlebars.EscapingStrategy;
import java.util.function.UnaryOperator;

/**
 * Escapes an interpolated {@code {{value}}} for the field that it is written into. A template's own
 * text, a {@code {{{value}}}} and a field that is wholly {@code ~~path} are never escaped.
 */
public final class Escaping {
  public static final Escaping NONE = new Escaping(UnaryOperator.identity());
  public static final Escaping HTML =
      new Escaping(text -> EscapingStrategy.HTML_ENTITY.escape(text).toString());

  private final UnaryOperator<String> escape;

  private Escaping(UnaryOperator<String> escape) {
    this.escape = escape;
  }

  /** For markup other than HTML. The link that {@code stublink} writes is escaped too. */
  public static Escaping with(UnaryOperator<String> escape) {
    return new Escaping(escape);
  }

  public String apply(String value) {
    return escape.apply(value);
  }
}
