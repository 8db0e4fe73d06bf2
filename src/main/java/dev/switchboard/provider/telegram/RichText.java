package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Extracts the plain text of a rich message, with one line for each block or table cell. */
final class RichText {
  private RichText() {}

  static String plain(JsonNode message) {
    List<String> lines = new ArrayList<>();
    collectLines(message, lines);
    return String.join("\n", lines);
  }

  private static void collectLines(JsonNode block, List<String> lines) {
    if (block.has("text")) {
      lines.add(inline(block.path("text")));
    } else {
      block.forEach(inner -> collectLines(inner, lines));
    }
  }

  private static String inline(JsonNode text) {
    if (text.isArray()) {
      return text.valueStream().map(RichText::inline).collect(Collectors.joining());
    }
    return text.isObject() ? inline(text.path("text")) : text.asText("");
  }
}
