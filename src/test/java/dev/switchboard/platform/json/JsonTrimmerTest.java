package dev.switchboard.platform.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class JsonTrimmerTest {
  private static final int LIMIT = 100_000;

  static Stream<String> bulkyValues() {
    String tree = "0";
    for (int level = 0; level < 17; level++) {
      tree = "[" + tree + "," + tree + "]";
    }
    return Stream.of(
        "\"" + "😀".repeat(LIMIT) + "\"",
        "[" + "1,".repeat(LIMIT) + "1]",
        IntStream.range(0, LIMIT)
            .mapToObj(i -> "\"k" + i + "\":1")
            .collect(Collectors.joining(",", "{", "}")),
        IntStream.range(0, 9)
            .mapToObj(i -> "\"" + "k".repeat(40_000) + i + "\":1")
            .collect(Collectors.joining(",", "{", "}")),
        tree);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("bulkyValues")
  void anyShapeIsCutToFitAndTheEnvelopeStays(String bulk) {
    String fitted =
        JsonTrimmer.fit(
            "{\"id\":\"a\",\"message\":{\"sequence\":7},\"data\":{\"body\":" + bulk + "}}", LIMIT);

    assertThat(fitted.getBytes(UTF_8).length).isLessThanOrEqualTo(LIMIT);
    JsonNode record = Json.read(fitted);
    assertThat(record.path("id").asText() + record.path("message") + record.path("truncated"))
        .isEqualTo("a{\"sequence\":7}true");
  }
}
