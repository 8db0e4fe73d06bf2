package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.math.BigDecimal;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Converts JSON to the values that templates work with. A string, number or boolean becomes the
 * Java value that a literal in a tag would be. An array or object stays a JSON node.
 */
final class TemplateValues {
  private static final Pattern INDEX = Pattern.compile("[0-9]{1,9}");
  private static final int MAX_PLAIN_ZEROS = 20;

  private TemplateValues() {}

  static JsonNode child(JsonNode parent, String key) {
    if (!parent.isArray()) {
      return parent.path(key);
    }
    if (key.equals("length")) {
      return IntNode.valueOf(parent.size());
    }
    return INDEX.matcher(key).matches()
        ? parent.path(Integer.parseInt(key))
        : MissingNode.getInstance();
  }

  static @Nullable Object of(JsonNode node) {
    return switch (node.getNodeType()) {
      case STRING -> node.textValue();
      case NUMBER -> node.numberValue();
      case BOOLEAN -> node.booleanValue();
      case ARRAY, OBJECT -> node;
      default -> null;
    };
  }

  /** Prints a value as Handlebars does, except that an object is printed as JSON. */
  static String text(@Nullable Object value) {
    if (value instanceof ArrayNode array) {
      StringJoiner elements = new StringJoiner(",");
      array.forEach(element -> elements.add(text(of(element))));
      return elements.toString();
    }
    if (value instanceof Number number) {
      return formatNumber(number);
    }
    return value == null ? "" : value.toString();
  }

  static boolean isTrue(@Nullable Object value) {
    if (value instanceof Boolean flag) {
      return flag;
    }
    if (value instanceof Number number) {
      return number.doubleValue() != 0;
    }
    if (value instanceof ArrayNode array) {
      return !array.isEmpty();
    }
    return value != null && !"".equals(value);
  }

  /** Returns a text for comparing values strictly: 2 equals 2.0, but does not equal "2". */
  static String comparableText(@Nullable Object value) {
    if (value instanceof Number number) {
      return formatNumber(number);
    }
    return value instanceof String text ? '"' + text + '"' : String.valueOf(value);
  }

  private static String formatNumber(Number number) {
    if ((number instanceof Double || number instanceof Float)
        && !Double.isFinite(number.doubleValue())) {
      return number.toString();
    }
    BigDecimal exact = new BigDecimal(number.toString());
    BigDecimal shortest = exact.stripTrailingZeros();
    // Written out in full, 1e999999999 would fill the heap.
    boolean plain = Math.abs((long) shortest.scale()) <= MAX_PLAIN_ZEROS || exact.scale() == 0;
    return plain ? shortest.toPlainString() : shortest.toString();
  }
}
