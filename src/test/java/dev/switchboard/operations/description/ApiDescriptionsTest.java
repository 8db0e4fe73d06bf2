package dev.switchboard.operations.description;

import static dev.switchboard.harness.description.Descriptions.ALL;
import static dev.switchboard.harness.description.Descriptions.ASYNC_API;
import static dev.switchboard.harness.description.Descriptions.CHANNELS;
import static dev.switchboard.harness.description.Descriptions.OPEN_API;
import static dev.switchboard.harness.description.Descriptions.OPERATIONS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.harness.description.Descriptions;
import dev.switchboard.harness.description.Descriptions.Operation;
import dev.switchboard.harness.description.StrictSchemas;
import dev.switchboard.message.MessageType;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.platform.json.Json;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class ApiDescriptionsTest {
  /** Quarkus serves these itself, or they are Vert.x routes because they stream. */
  private static final Pattern WITHOUT_RESOURCE =
      Pattern.compile(
          "GET /q/(health/.*|metrics)|GET /api/v1/events/stream|(GET|HEAD) (/api/v1)?/files/.*");

  @Test
  void everyResourceMethodIsDescribedAndEveryOperationIsServed() {
    List<Pattern> routes = resourceRoutes();
    List<String> described = OPERATIONS.stream().map(Operation::toString).toList();

    assertThat(routes)
        .filteredOn(route -> described.stream().noneMatch(route.asMatchPredicate()))
        .as("resource methods that no openapi.yaml describes")
        .isEmpty();
    assertThat(described)
        .filteredOn(WITHOUT_RESOURCE.asMatchPredicate().negate())
        .filteredOn(one -> routes.stream().noneMatch(route -> route.matcher(one).matches()))
        .as("operations that no resource method serves")
        .isEmpty();
  }

  @Test
  void everyOperationHasItsOwnIdAndASummary() {
    assertThat(OPERATIONS).extracting(Operation::id).doesNotContain("").doesNotHaveDuplicates();
    assertThat(OPERATIONS).allMatch(operation -> operation.definition().has("summary"));
  }

  @Test
  void everyExampleFitsItsSchema() {
    assertExamplesFit(ALL.openApi(), OPEN_API);
    assertExamplesFit(ALL.asyncApi(), ASYNC_API);
  }

  @Test
  void theEnumsHaveTheValuesOfTheCode() {
    Map.of(
            "Mechanism", Mechanism.values(),
            "MessageType", MessageType.values(),
            "RouteKind", RouteKind.values(),
            "NotificationStatus", NotificationStatus.values())
        .forEach(
            (name, values) ->
                assertThat(OPEN_API.resolve(StrictSchemas.named(name)).get("enum"))
                    .containsExactlyInAnyOrderElementsOf(Json.read(Json.write(values))));
  }

  /** In YAML's inline form, a comma in an unquoted sentence silently starts a new key. */
  @Test
  void noSentenceHasBecomeAKey() {
    assertThat(ALL.openApi().toString() + ALL.asyncApi())
        .doesNotContainPattern("\"[^\"]*[ .][^\"]*\":null");
  }

  @ParameterizedTest
  @FieldSource("dev.switchboard.harness.description.Descriptions#CHANNELS")
  void withoutOneProviderTheDocumentsAreCompleteAndDoNotMentionIt(String removed) {
    ApiDescriptions rest =
        new ApiDescriptions(
            CHANNELS.stream().filter(channel -> !channel.equals(removed)).toList(),
            new ApiDescriptions.Placeholders("0", "http://127.0.0.1", "acme"));

    for (JsonNode document :
        List.of(
            rest.openApi(), rest.asyncApi(), rest.jsonSchema("Event"), rest.jsonSchema("Action"))) {
      assertThat(document.toString()).doesNotContainIgnoringCase(removed).doesNotContain("${");
      assertThat(document.findValuesAsText("$ref"))
          .isNotEmpty()
          .allMatch(reference -> !document.at(reference.substring(1)).isMissingNode());
    }
    assertThat(rest.asyncApi().at("/channels/actions/address").asText()).isEqualTo("acme.actions");
  }

  @Test
  void theServedSchemasAllowLaterFieldsButNotWrongOnes() {
    for (JsonNode document : List.of(ALL.openApi(), ALL.asyncApi())) {
      assertThat(document.findValuesAsText("additionalProperties")).doesNotContain("false");
    }
    Schema schema = StrictSchemas.compile(ALL.jsonSchema("Event"));
    ObjectNode event =
        ALL.openApi().requiredAt("/components/schemas/EmittedEvent/examples/0").deepCopy();

    assertThat(schema.validate(event.put("added_later", 1))).isEmpty();
    assertThat(schema.validate(event.put("route", "wrong"))).isNotEmpty();
  }

  private static void assertExamplesFit(JsonNode document, StrictSchemas schemas) {
    List<JsonNode> withExamples = new ArrayList<>();
    collectSchemasWithExamples(document, withExamples);
    assertThat(withExamples).isNotEmpty();
    for (JsonNode schema : withExamples) {
      for (JsonNode example : schema.get("examples")) {
        assertThat(schemas.checkInput(schema, example)).as("%s", example).isEmpty();
      }
    }
  }

  private static void collectSchemasWithExamples(JsonNode node, List<JsonNode> found) {
    if (node.has("examples")) {
      found.add(node);
    }
    node.forEach(child -> collectSchemasWithExamples(child, found));
  }

  /** Returns the method and path of each resource method outside the console, as a pattern. */
  private static List<Pattern> resourceRoutes() {
    return new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/"))
            .importPackages("dev.switchboard")
            .stream()
            .filter(type -> type.isAnnotatedWith(Path.class))
            .filter(type -> !type.getPackageName().startsWith("dev.switchboard.console"))
            .flatMap(type -> type.getMethods().stream())
            .flatMap(ApiDescriptionsTest::routesOf)
            .toList();
  }

  private static Stream<Pattern> routesOf(JavaMethod method) {
    String path =
        method.getOwner().getAnnotationOfType(Path.class).value()
            + method.tryGetAnnotationOfType(Path.class).map(own -> "/" + own.value()).orElse("");
    // A variable with a regular expression may be described as a variable, or value by value.
    String regex = path.replace("//", "/").replaceAll("\\{(\\w+):([^}]+)}", "($2|.$1.)");
    return method.getAnnotations().stream()
        .flatMap(one -> one.getRawType().tryGetAnnotationOfType(HttpMethod.class).stream())
        .map(verb -> Descriptions.patternOf(verb.value() + " " + regex));
  }
}
