package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.jknack.handlebars.Context;
import com.github.jknack.handlebars.Handlebars;
import com.github.jknack.handlebars.Options;
import com.github.jknack.handlebars.TagType;
import java.io.IOException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the library's if, unless, with and each helpers. The originals would bypass the {@link
 * RenderBudget}, because they collect each body in an unbounded string and do not count iterations.
 */
final class BlockHelpers {
  private BlockHelpers() {}

  static void addTo(Handlebars handlebars) {
    handlebars.registerHelper(
        "if", (value, options) -> renderBranch(isTrue(value, options), options));
    handlebars.registerHelper(
        "unless", (value, options) -> renderBranch(!isTrue(value, options), options));
    handlebars.registerHelper("with", BlockHelpers::with);
    handlebars.registerHelper("each", BlockHelpers::each);
  }

  static @Nullable Object renderBranch(boolean condition, Options options) throws IOException {
    (condition ? options.fn : options.inverse).apply(options.context, Rendering.of(options));
    return null;
  }

  /** The library also calls a helper for a bare {@code {{name}}} or {@code {{#name}}}. */
  static boolean hasArguments(Options options) {
    return options.<Integer>data(Context.PARAM_SIZE) > 0;
  }

  private static boolean isTrue(@Nullable Object value, Options options) {
    return TemplateValues.isTrue(value)
        || (value instanceof Number && Boolean.TRUE.equals(options.hash("includeZero")));
  }

  private static @Nullable Object with(@Nullable Object value, Options options) throws IOException {
    if (!TemplateValues.isTrue(value) && !(value instanceof Number)) {
      return renderBranch(/* condition= */ false, options);
    }
    options.fn.apply(bindNames(options.wrap(value), options, value, null), Rendering.of(options));
    return null;
  }

  private static @Nullable Object each(@Nullable Object value, Options options) throws IOException {
    if (value instanceof ObjectNode
        && options.tagType == TagType.SECTION
        && !hasArguments(options)) {
      return with(value, options);
    }
    if (!(value instanceof JsonNode items) || items.isEmpty()) {
      return renderBranch(/* condition= */ false, options);
    }
    Iterator<String> names = items.fieldNames();
    int index = 0;
    for (JsonNode element : items) {
      Object item = TemplateValues.of(element);
      Object key = names.hasNext() ? names.next() : index;
      Context iteration =
          Context.newContext(options.context, item)
              .combine("@key", key)
              .combine("@index", index)
              .combine("@first", index == 0)
              .combine("@last", index == items.size() - 1);
      Rendering.of(options).repeat(options.fn, bindNames(iteration, options, item, key));
      index++;
    }
    return null;
  }

  /** Binds the names of {@code as |item key|}. */
  private static Context bindNames(
      Context context, Options options, @Nullable Object item, @Nullable Object key) {
    for (int i = 0; i < Math.min(2, options.blockParams.size()); i++) {
      context.combine(options.blockParams.get(i), i == 0 ? item : key);
    }
    return context;
  }
}
