package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.channel.markup.Escaping;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Fills the templates in every string of a JSON tree from data. It is thread-safe, and reports
 * every error as an {@link InterpolationException}.
 */
public final class Interpolator {
  private final long maxBytes;
  private final TemplateCompiler compiler;

  /**
   * Creates an interpolator whose results have at most {@code maxBytes}.
   *
   * @param stubUrl is the base of the links that the stuburl and stublink helpers make
   * @param fileUrl gives the signed link for a file's id, or throws IllegalArgumentException
   */
  public Interpolator(long maxBytes, @Nullable String stubUrl, UnaryOperator<String> fileUrl) {
    this.maxBytes = maxBytes;
    this.compiler = new TemplateCompiler(new ValueHelpers(stubUrl, fileUrl));
  }

  /** Compiles every template in the tree, to find errors before there is any data. */
  public void check(JsonNode tree) {
    mapLeaves(
        tree,
        leaf -> {
          if (leaf.isTextual() && isTemplate(leaf.textValue())) {
            compiler.compile(leaf.textValue());
          }
          return leaf;
        });
  }

  /** The result may share nodes with the data. */
  public JsonNode interpolate(JsonNode tree, JsonNode data, Escaping escaping) {
    return interpolate(tree, data, escaping, new SharedStepBudget());
  }

  /** Also charges the shared budget, which limits the total work of many calls. */
  public JsonNode interpolate(
      JsonNode tree, JsonNode data, Escaping escaping, SharedStepBudget shared) {
    RenderBudget budget = new RenderBudget(maxBytes, shared);
    return mapLeaves(tree, leaf -> fill(leaf, data, escaping, budget));
  }

  /** Returns a function that fills several trees, and limits their total size and work. */
  public BiFunction<JsonNode, Escaping, JsonNode> fillerFor(JsonNode data) {
    RenderBudget budget = new RenderBudget(maxBytes, new SharedStepBudget());
    return (tree, escaping) -> mapLeaves(tree, leaf -> fill(leaf, data, escaping, budget));
  }

  /** Expands only the emoji tags, for a request that gives no data. */
  public static JsonNode expandEmoji(JsonNode tree) {
    return mapLeaves(
        tree, leaf -> leaf.isTextual() ? new TextNode(EmojiTags.expand(leaf.textValue())) : leaf);
  }

  /** Returns true if the whole text is a {@code ~~path}, which may give any JSON type. */
  public static boolean isPath(String text) {
    return DataPath.parse(text) != null;
  }

  /** Returns true if the result of the text depends on the data. */
  public static boolean readsData(String text) {
    return isTemplate(text) || isPath(text);
  }

  private JsonNode fill(JsonNode leaf, JsonNode data, Escaping escaping, RenderBudget budget) {
    JsonNode value = leaf;
    if (leaf.isNumber()) {
      // The API promises that a number in a template comes out as a string.
      value = new TextNode(TemplateValues.text(leaf.numberValue()));
    } else if (leaf.isTextual()) {
      String text = leaf.textValue();
      if (isTemplate(text)) {
        return new TextNode(new Rendering(compiler.compile(text), escaping, budget).run(data));
      }
      DataPath path = DataPath.parse(text);
      value = path == null ? new TextNode(EmojiTags.expand(text)) : path.in(data);
    }
    budget.chargeOutput(value);
    return value;
  }

  private static boolean isTemplate(String text) {
    return text.contains("{{");
  }

  private static JsonNode mapLeaves(JsonNode tree, UnaryOperator<JsonNode> change) {
    if (tree.isArray()) {
      ArrayNode array = JsonNodeFactory.instance.arrayNode(tree.size());
      for (JsonNode element : tree) {
        try {
          array.add(mapLeaves(element, change));
        } catch (InterpolationException e) {
          throw e.prependPath("[" + array.size() + "]");
        }
      }
      return array;
    }
    if (tree.isObject()) {
      ObjectNode object = JsonNodeFactory.instance.objectNode();
      for (Map.Entry<String, JsonNode> property : tree.properties()) {
        try {
          object.set(property.getKey(), mapLeaves(property.getValue(), change));
        } catch (InterpolationException e) {
          throw e.prependPath(property.getKey());
        }
      }
      return object;
    }
    return change.apply(tree);
  }
}
