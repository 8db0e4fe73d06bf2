package dev.switchboard.platform.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.message.Text;
import java.util.Map;

/** Truncates a JSON object to a size in bytes, longest content first, and keeps it valid. */
public final class JsonTrimmer {
  /** Text of up to this length is never cut, so ids, paths and times stay whole. */
  private static final int MIN_TEXT_LENGTH = 2048;

  /** An object always keeps this many members, which is more than an event's envelope has. */
  private static final int MIN_MEMBERS = 32;

  private static final int CHARACTERS_PER_MEMBER = 16;

  private JsonTrimmer() {}

  public static boolean fits(String json, long maxBytes) {
    return json.length() * 3L <= maxBytes
        || (json.length() <= maxBytes && json.getBytes(UTF_8).length <= maxBytes);
  }

  /**
   * Returns the object unchanged if it fits. Otherwise it sets {@code truncated: true} on the
   * object and on each direct member that lost content.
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
      if (length < MIN_MEMBERS) {
        // Shorter texts and lists were not enough, so the deepest levels are dropped next.
        depth = Math.min(depth, 8) - 1;
      }
      int longest = 0;
      for (Map.Entry<String, JsonNode> member : root.properties()) {
        Pass pass = new Pass(length);
        member.setValue(pass.apply(member.getValue(), depth));
        longest = Math.max(longest, pass.longest);
        if (pass.truncated && member.getValue() instanceof ObjectNode object) {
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

  private static final class Pass {
    private final int length;
    private boolean truncated;

    /** The length of the longest text or list that a later pass could cut further. */
    private int longest;

    Pass(int length) {
      this.length = length;
    }

    JsonNode apply(JsonNode node, int depth) {
      if (node.isTextual()) {
        String text = Text.cut(node.textValue(), Math.max(length, MIN_TEXT_LENGTH));
        truncated |= text.length() < node.textValue().length();
        longest = Math.max(longest, text.length() > MIN_TEXT_LENGTH ? text.length() : 0);
        return TextNode.valueOf(text);
      }
      int kept = depth == 0 ? 0 : Math.max(length / CHARACTERS_PER_MEMBER, MIN_MEMBERS);
      truncated |= node.size() > kept;
      int left = Math.min(node.size(), kept);
      longest = Math.max(longest, left > MIN_MEMBERS ? left * CHARACTERS_PER_MEMBER : 0);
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
