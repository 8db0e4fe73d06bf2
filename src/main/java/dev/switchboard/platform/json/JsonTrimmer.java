package dev.switchboard.platform.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.message.Text;
import java.util.Map;

/** Cuts a JSON object down to a size, longest content first, and keeps it valid. */
public final class JsonTrimmer {
  /** Ids, paths and times are shorter than this, so they stay whole. */
  private static final int SHORTEST_TEXT = 2048;

  /** An envelope has fewer members than this, so they all stay. */
  private static final int FEWEST_MEMBERS = 32;

  private static final int CHARACTERS_A_MEMBER = 16;

  private JsonTrimmer() {}

  public static boolean fits(String json, long maxBytes) {
    return json.length() * 3L <= maxBytes
        || (json.length() <= maxBytes && json.getBytes(UTF_8).length <= maxBytes);
  }

  /**
   * The object as it is if it fits; else cut, with {@code truncated: true} on it and on each direct
   * member that lost something.
   */
  public static String fit(String json, long maxBytes) {
    if (fits(json, maxBytes)) {
      return json;
    }
    ObjectNode root = (ObjectNode) Json.read(json);
    root.put("truncated", true);
    int length = (int) Math.min(maxBytes, json.length());
    int depth = Integer.MAX_VALUE;
    while (true) {
      length = length * 3 / 4;
      if (length < FEWEST_MEMBERS) {
        // What is left is wide and deep at once, so levels go next.
        depth = Math.min(depth, 8) - 1;
      }
      int longest = 0;
      for (Map.Entry<String, JsonNode> member : root.properties()) {
        Cut cut = new Cut(length);
        member.setValue(cut.apply(member.getValue(), depth));
        longest = Math.max(longest, cut.longest);
        if (cut.lostSomething && member.getValue() instanceof ObjectNode object) {
          object.put("truncated", true);
        }
      }
      String trimmed = Json.write(root);
      if (fits(trimmed, maxBytes) || depth == 0) {
        return trimmed;
      }
      // Lengths that would cut nothing are skipped, because a pass over a large tree is slow.
      length = Math.min(length, longest);
    }
  }

  private static final class Cut {
    private final int length;
    private boolean lostSomething;

    /** The length of the longest thing left that could be cut further. */
    private int longest;

    Cut(int length) {
      this.length = length;
    }

    JsonNode apply(JsonNode node, int depth) {
      if (node.isTextual()) {
        String text = Text.cut(node.textValue(), Math.max(length, SHORTEST_TEXT));
        lostSomething |= text.length() < node.textValue().length();
        longest = Math.max(longest, text.length() > SHORTEST_TEXT ? text.length() : 0);
        return TextNode.valueOf(text);
      }
      int kept = depth == 0 ? 0 : Math.max(length / CHARACTERS_A_MEMBER, FEWEST_MEMBERS);
      lostSomething |= node.size() > kept;
      int left = Math.min(node.size(), kept);
      longest = Math.max(longest, left > FEWEST_MEMBERS ? left * CHARACTERS_A_MEMBER : 0);
      if (node instanceof ArrayNode array) {
        ArrayNode shorter = array.arrayNode();
        array.valueStream().limit(kept).forEach(element -> shorter.add(apply(element, depth - 1)));
        return shorter;
      }
      if (node instanceof ObjectNode object) {
        ObjectNode shorter = object.objectNode();
        object
            .propertyStream()
            .limit(kept)
            .forEach(member -> shorter.set(member.getKey(), apply(member.getValue(), depth - 1)));
        return shorter;
      }
      return node;
    }
  }
}
