package dev.switchboard.platform.json;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.switchboard.message.Text;
import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses JSON from outside, within limits, and removes characters that cannot be stored. */
@Singleton
public final class UntrustedJsonReader {
  /** This bounds the heap that one tree can take. */
  private static final int MAX_TOKENS = 1_000_000;

  private final ObjectMapper mapper;
  private final int maxNesting;

  public UntrustedJsonReader(int maxNesting) {
    this.maxNesting = maxNesting;
    this.mapper =
        Json.mapper(
            StreamReadConstraints.builder()
                .maxNestingDepth(maxNesting)
                .maxTokenCount(MAX_TOKENS)
                .build());
  }

  @Inject
  UntrustedJsonReader(SwitchboardConfig config) {
    this(config.limits().jsonNesting());
  }

  public JsonNode read(byte[] bytes) throws UnreadableJson {
    try {
      return cleaned(mapper.readTree(bytes));
    } catch (StreamConstraintsException e) {
      throw new UnreadableJson(
          e.getOriginalMessage().contains("nesting")
              ? "the JSON is nested deeper than the limit of "
                  + maxNesting
                  + " (SWITCHBOARD_LIMITS_JSON_NESTING)"
              : "the JSON is past a limit: "
                  + e.getOriginalMessage().replaceAll(", from `.*`", ""));
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new UnreadableJson(
          "it is not valid JSON in UTF-8"
              + (at == null
                  ? ""
                  : " (line " + at.getLineNr() + ", column " + at.getColumnNr() + ")"));
    } catch (IOException | NumberFormatException e) {
      throw new UnreadableJson("it is not valid JSON in UTF-8");
    }
  }

  /** Returns a string or number field as text, or null if it is absent or blank. */
  public static @Nullable String text(JsonNode parent, String field) {
    JsonNode value = parent.path(field);
    return (value.isTextual() || value.isNumber()) && !value.asText().isBlank()
        ? value.asText()
        : null;
  }

  private static JsonNode cleaned(JsonNode node) {
    if (node.isTextual()) {
      String text = Text.clean(node.textValue());
      return text.equals(node.textValue()) ? node : TextNode.valueOf(text);
    }
    if (node instanceof ArrayNode array) {
      for (int i = 0; i < array.size(); i++) {
        array.set(i, cleaned(array.get(i)));
      }
    } else if (node instanceof ObjectNode object) {
      return cleanedMembers(object);
    }
    return node;
  }

  private static ObjectNode cleanedMembers(ObjectNode object) {
    boolean namesAreClean = true;
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      member.setValue(cleaned(member.getValue()));
      namesAreClean &= Text.clean(member.getKey()).equals(member.getKey());
    }
    if (namesAreClean) {
      return object;
    }
    ObjectNode renamed = object.objectNode();
    object.forEachEntry((name, value) -> renamed.set(Text.clean(name), value));
    return renamed;
  }
}
