package dev.switchboard.operations.description;

import static dev.switchboard.harness.description.Descriptions.ALL;
import static dev.switchboard.harness.description.Descriptions.ASYNC_API;
import static dev.switchboard.harness.description.Descriptions.OPEN_API;
import static dev.switchboard.harness.description.StrictSchemas.named;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.description.Descriptions;
import dev.switchboard.harness.description.StrictSchemas;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Finds the JSON in the README and in docs/, and validates it against the descriptions. */
class DocsExamplesTest {
  /** A JSON block does not say what it is, so a field that only one schema has decides. */
  private static final Map<String, String> SCHEMA_BY_FIELD =
      Map.of(
          "platforms", "NotificationRequest",
          "events", "Registration",
          "receivers", "MatchResult",
          "result", "InterpolationResult",
          "time", "Event",
          "cause", "Action");

  private static final Pattern JSON_BLOCK = Pattern.compile("(?s)```json\n(.*?)```");

  /** A call with a JSON body, by curl or by the shell function that bus.md defines. */
  private static final Pattern CALL =
      Pattern.compile("(?m)^ *((?:curl|api) (?:[^'\n]|\\\\\n)*)'(\\{[^']*})'");

  private static final Pattern METHOD = Pattern.compile("\\b(PUT|POST)\\b");
  private static final Pattern PATH = Pattern.compile("(?:/api/v1|^api \\w+ )(/[^\\s\"]+)");

  static List<Named<String>> jsonBlocks() throws IOException {
    return find(JSON_BLOCK, 1);
  }

  static List<Named<String>> calls() throws IOException {
    return find(CALL, 0);
  }

  @ParameterizedTest
  @MethodSource("jsonBlocks")
  void aJsonBlockFitsItsSchema(String block) {
    JsonNode example = Json.read(block);
    List<String> schemas =
        SCHEMA_BY_FIELD.keySet().stream().filter(example::has).map(SCHEMA_BY_FIELD::get).toList();
    assertThat(schemas).as("the entries of SCHEMA_BY_FIELD for %s", block).hasSize(1);

    String name = schemas.get(0);
    if (List.of("Event", "Action").contains(name)) {
      assertThat(ASYNC_API.checkOutput(named(name), example)).as(block).isEmpty();
      assertThat(StrictSchemas.compile(ALL.jsonSchema(name)).validate(example)).isEmpty();
    } else {
      assertThat(OPEN_API.checkInput(named(name), example)).as(block).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("calls")
  void theBodyOfACallFitsItsOperation(String text) {
    Matcher call = CALL.matcher(text);
    assertThat(call.find()).isTrue();
    String method = firstGroup(METHOD, call.group(1), "POST");
    String path = "/api/v1" + firstGroup(PATH, call.group(1), "");

    JsonNode schema = Descriptions.operation(method, path).orElseThrow().requestSchema();
    assertThat(OPEN_API.checkInput(schema, Json.read(call.group(2)))).as(text).isEmpty();
  }

  private static String firstGroup(Pattern pattern, String text, String otherwise) {
    return pattern.matcher(text).results().map(one -> one.group(1)).findFirst().orElse(otherwise);
  }

  private static List<Named<String>> find(Pattern pattern, int group) throws IOException {
    List<Named<String>> found = new ArrayList<>();
    try (Stream<Path> docs = Files.walk(Path.of("docs"))) {
      for (Path page : Stream.concat(Stream.of(Path.of("README.md")), docs).toList()) {
        if (page.toString().endsWith(".md")) {
          pattern
              .matcher(Files.readString(page))
              .results()
              .forEach(one -> found.add(Named.of(page.toString(), one.group(group))));
        }
      }
    }
    return found;
  }
}
