package dev.switchboard.platform.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class JsonSliceTest {
  @Provide
  Arbitrary<JsonNode> values() {
    Arbitrary<String> texts = Arbitraries.strings().withChars("a\"\\{}[],: é\n").ofMaxLength(6);
    Arbitrary<JsonNode> leaves =
        Arbitraries.oneOf(texts, Arbitraries.integers(), Arbitraries.of(true, false))
            .map(Json.MAPPER::valueToTree);
    return Arbitraries.recursive(
        () -> leaves,
        inner ->
            Arbitraries.oneOf(
                    inner, inner.list().ofMaxSize(3), Arbitraries.maps(texts, inner).ofMaxSize(3))
                .map(Json.MAPPER::valueToTree),
        3);
  }

  @Property(seed = "2", tries = 300)
  void slicesAgreeWithAParser(@ForAll("values") JsonNode value, @ForAll boolean pretty)
      throws UnreadableJson {
    assertThat(
            rebuilt(
                JsonSlice.of((pretty ? value.toPrettyString() : value.toString()).getBytes(UTF_8))))
        .isEqualTo(value);
  }

  @Property(seed = "3", tries = 1_000)
  void damagedJsonIsRefusedOrSlicedWithinItsBounds(
      @ForAll("values") JsonNode value, @ForAll int place, @ForAll("damage") char damage) {
    StringBuilder text = new StringBuilder(value.toString());
    text.setCharAt(Math.floorMod(place, text.length()), damage);
    try {
      assertThat(leaves(JsonSlice.of(text.toString().getBytes(UTF_8))))
          .allMatch(leaf -> !leaf.isEmpty() && text.indexOf(leaf) >= 0);
    } catch (UnreadableJson refusal) {
      assertThat(refusal.reason()).contains("byte");
    }
  }

  @Provide
  Arbitrary<Character> damage() {
    return Arbitraries.chars().with("\"\\{}[],: x");
  }

  private static List<String> leaves(JsonSlice slice) throws UnreadableJson {
    if (!slice.isArray() && !slice.isObject()) {
      return List.of(slice.text());
    }
    List<String> leaves = new ArrayList<>();
    for (JsonSlice part : slice.isArray() ? slice.elements(99) : slice.members(99).values()) {
      leaves.addAll(leaves(part));
    }
    return leaves;
  }

  private static JsonNode rebuilt(JsonSlice slice) throws UnreadableJson {
    if (slice.isArray()) {
      ArrayNode array = Json.MAPPER.createArrayNode();
      for (JsonSlice element : slice.elements(99)) {
        array.add(rebuilt(element));
      }
      return array;
    }
    if (slice.isObject()) {
      ObjectNode object = Json.MAPPER.createObjectNode();
      for (Map.Entry<String, JsonSlice> member : slice.members(99).entrySet()) {
        object.set(member.getKey(), rebuilt(member.getValue()));
      }
      return object;
    }
    return Json.read(slice.text());
  }
}
