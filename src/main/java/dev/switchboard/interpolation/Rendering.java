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
 * One run of one template. Everything is written straight to here, so the size limit holds at any
 * depth, and the escaping is chosen for the run instead of being compiled into the template.
 */
final class Rendering extends Writer {
  /** No tag can spell this name, which holds both a bracket and a space. */
  private static final String KEY = "] rendering";

  private final StringBuilder text = new StringBuilder();
  private final Templates.Compiled compiled;
  private final Escaping escaping;
  private final RenderBudget budget;

  Rendering(Templates.Compiled compiled, Escaping escaping, RenderBudget budget) {
    this.compiled = compiled;
    this.escaping = escaping;
    this.budget = budget;
  }

  static Rendering of(Options options) {
    return options.data(KEY);
  }

  String run(JsonNode data) {
    Object root = Values.of(data);
    Context context = Context.newBuilder(root).resolver(new JsonOnly()).build();
    // The library keeps its own objects where a template could name them.
    for (String name :
        Set.of("root", Context.PARTIALS, Context.INLINE_PARTIALS, Context.INVOCATION_STACK)) {
      context.data(name, null);
    }
    context.data("@root", root).data(KEY, this);
    try {
      compiled.template().apply(context, this);
    } catch (HandlebarsException e) {
      throw e.getCause() instanceof InterpolationException known ? known : Templates.fault(e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** One turn of a loop, which at worst runs every tag of the template. */
  void repeat(Template body, Context context) throws IOException {
    budget.work(compiled.tokens());
    body.apply(context, this);
  }

  /** Charges for a helper's argument, which may be large and yet write nothing. */
  String read(String argument) {
    budget.read(argument);
    return argument;
  }

  boolean isHtml() {
    return escaping == Escaping.HTML;
  }

  @Override
  public Writer append(CharSequence part) {
    CharSequence written = part instanceof Unescaped value ? escaping.apply(value.text()) : part;
    budget.write(written);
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

  /** A {@code {{value}}} on its way here. */
  record Unescaped(String text) implements CharSequence {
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

  /** Stands in for the library's default resolvers, which call methods of Java objects. */
  private final class JsonOnly implements ValueResolver {
    @Override
    public @Nullable Object resolve(Object parent, String name) {
      budget.work(1);
      if (parent instanceof JsonNode node) {
        JsonNode child = Values.child(node, name);
        return child.isMissingNode() ? UNRESOLVED : Values.of(child);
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
