package dev.switchboard.channel.markup;

import com.github.jknack.handlebars.EscapingStrategy;

/**
 * Escapes an interpolated {@code {{value}}} for the field that it is written into. A template's own
 * text, a {@code {{{value}}}} and a field that is wholly {@code ~~path} are never escaped.
 */
@FunctionalInterface
public interface Escaping {
  Escaping NONE = value -> value;

  /** This is the only escaping that leaves the link from the {@code stublink} helper intact. */
  Escaping HTML = value -> EscapingStrategy.HTML_ENTITY.escape(value).toString();

  String apply(String value);
}
