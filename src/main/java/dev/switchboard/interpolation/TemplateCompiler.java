package dev.switchboard.interpolation;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.jknack.handlebars.EscapingStrategy;
import com.github.jknack.handlebars.Formatter;
import com.github.jknack.handlebars.Handlebars;
import com.github.jknack.handlebars.HandlebarsError;
import com.github.jknack.handlebars.HandlebarsException;
import com.github.jknack.handlebars.Template;
import com.github.jknack.handlebars.internal.antlr.Token;
import dev.switchboard.message.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Compiles Handlebars templates, and caches the results. */
final class TemplateCompiler {
  private static final long CACHE_BYTES = 16 << 20;
  private static final int BYTES_PER_TOKEN = 128;
  private static final int BYTES_PER_CHARACTER = 8;
  private static final int MAX_REASON_LENGTH = 200;

  record Compiled(Template template, int tokens) {}

  private final Handlebars handlebars = new Handlebars();
  private final Cache<String, Compiled> cache =
      Caffeine.newBuilder()
          .maximumWeight(CACHE_BYTES)
          .weigher(
              (String source, Compiled compiled) ->
                  source.length() * BYTES_PER_CHARACTER + compiled.tokens() * BYTES_PER_TOKEN)
          .build();

  TemplateCompiler(ValueHelpers helpers) {
    // Some of the library's helpers read files and resource bundles.
    handlebars.helpers().clear();
    BlockHelpers.addTo(handlebars);
    helpers.addTo(handlebars);
    EscapingStrategy deferred = value -> new Rendering.TextToEscape(value.toString());
    Formatter asText =
        (value, next) ->
            value instanceof Handlebars.SafeString ? value : TemplateValues.text(value);
    // prettyPrint drops lines that hold only a block's tag, as Handlebars for JavaScript does.
    // infiniteLoops only turns off the tracking of partials, of which there are none.
    handlebars.prettyPrint(true).infiniteLoops(true).with(deferred).with(asText);
  }

  Compiled compile(String source) {
    return cache.get(source, this::parse);
  }

  static InterpolationException translate(HandlebarsException e) {
    HandlebarsError error = e.getError();
    return error == null
        ? new InterpolationException("the template is not valid Handlebars")
        : SyntaxGuard.errorAt(
            error.line, error.column + 1, Text.cut(error.reason, MAX_REASON_LENGTH));
  }

  private Compiled parse(String source) {
    List<Token> tokens = SyntaxGuard.check(source, handlebars);
    try {
      // The original is compiled first, so that an error has the author's line and column.
      Template original = handlebars.compileInline(source);
      // Emoji tags are expanded before rendering, so that tags in a customer's text stay as they
      // are.
      String expanded = EmojiTags.expand(EmptyBlocks.inline(source, tokens, ValueHelpers.PRINTING));
      return new Compiled(
          expanded.equals(source) ? original : handlebars.compileInline(expanded), tokens.size());
    } catch (HandlebarsException e) {
      throw translate(e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
