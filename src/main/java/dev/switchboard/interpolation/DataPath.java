package dev.switchboard.interpolation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A reference into the data, written as a whole field such as {@code ~~stub.data[0].value}. */
record DataPath(List<String> keys) {
  private static final String PREFIX = "~~";
  private static final Pattern KEY =
      Pattern.compile(
          "\\.?\\[(?:\"([^\"]*+)\"|'([^']*+)'|([^\\[\\]{}]++))]|(?:^|\\.)([^\\s.\\[\\]{}~]++)");

  /** Returns null for any other text, such as Markdown's {@code ~~struck out~~}. */
  static @Nullable DataPath parse(String field) {
    if (!field.startsWith(PREFIX)) {
      return null;
    }
    String path = field.substring(PREFIX.length()).stripTrailing();
    Matcher key = KEY.matcher(path).useAnchoringBounds(false);
    List<String> keys = new ArrayList<>();
    for (int at = 0; at < path.length(); at = key.end()) {
      if (!key.region(at, path.length()).lookingAt()) {
        return null;
      }
      for (int group = 1; group <= key.groupCount(); group++) {
        if (key.group(group) != null) {
          keys.add(key.group(group));
        }
      }
    }
    return keys.isEmpty() ? null : new DataPath(keys);
  }

  JsonNode in(JsonNode data) {
    JsonNode value = data;
    for (String key : keys) {
      value = TemplateValues.child(value, key);
    }
    return value.isMissingNode() ? NullNode.getInstance() : value;
  }
}
