package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.jknack.handlebars.Context;
import com.github.jknack.handlebars.HandlebarsException;
import com.github.jknack.handlebars.Options;
import com.github.jknack.handlebars.Template;
import com.github.jknack.handlebars.ValueResolver;
import dev.switchboard.channel.markup.Escaping;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.CharBuffer;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs one template once. Every block writes directly to this writer, so the size limit applies at
 * any depth. It also does the escaping, so that one compiled template serves every kind of markup.
 */
final class Rendering extends Writer {
  /** Helpers find the rendering under this name. The bracket keeps templates from naming it. */
  private static final String KEY = "] rendering";

  private final StringBuilder text = new StringBuilder();
  private final TemplateCompiler.Compiled compiled;
  private final Escaping escaping;
  private final RenderBudget budget;

  Rendering(TemplateCompiler.Compiled compiled, Escaping escaping, RenderBudget budget) {
    this.compiled = compiled;
    this.escaping = escaping;
    this.budget = budget;
  }

  static Rendering of(Options options) {
    return options.data(KEY);
  }

  String run(JsonNode data) {
    Object root = TemplateValues.of(data);
    Context context = Context.newBuilder(root).resolver(new JsonOnlyResolver()).build();
    // A template could otherwise reach the library's own objects under these names.
    for (String name :
        Set.of("root", Context.PARTIALS, Context.INLINE_PARTIALS, Context.INVOCATION_STACK)) {
      context.data(name, null);
    }
    context.data("@root", root).data(KEY, this);
    try {
      compiled.template().apply(context, this);
    } catch (HandlebarsException e) {
      throw e.getCause() instanceof InterpolationException known
          ? known
          : TemplateCompiler.translate(e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Runs one iteration of a loop, and charges for it as if it ran every tag of the template. */
  void repeat(Template body, Context context) throws IOException {
    budget.chargeSteps(compiled.tokens());
    body.apply(context, this);
  }

  /** Returns a helper's argument after charging for it, since it may be large and write nothing. */
  String chargeArgument(String argument) {
    budget.chargeArgument(argument);
    return argument;
  }

  boolean isHtml() {
    return escaping == Escaping.HTML;
  }

  @Override
  public Writer append(CharSequence part) {
    CharSequence written = part instanceof TextToEscape value ? escaping.apply(value.text()) : part;
    budget.chargeOutput(written);
    text.append(written);
    return this;
  }

  @Override
  public void write(char[] characters, int offset, int length) {
    append(CharBuffer.wrap(characters, offset, length));
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}

  /** Marks the result of a {@code {{value}}}, so that {@link #append} escapes it. */
  record TextToEscape(String text) implements CharSequence {
    @Override
    public int length() {
      return text.length();
    }

    @Override
    public char charAt(int index) {
      return text.charAt(index);
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }

  /** Replaces the library's default resolvers, which call methods of Java objects. */
  private final class JsonOnlyResolver implements ValueResolver {
    @Override
    public @Nullable Object resolve(Object parent, String name) {
      budget.chargeSteps(1);
      if (parent instanceof JsonNode node) {
        JsonNode child = TemplateValues.child(node, name);
        return child.isMissingNode() ? UNRESOLVED : TemplateValues.of(child);
      }
      return UNRESOLVED;
    }

    @Override
    public Object resolve(Object value) {
      return UNRESOLVED;
    }

    @Override
    public Set<Map.Entry<String, Object>> propertySet(Object value) {
      return Set.of();
    }
  }
}
