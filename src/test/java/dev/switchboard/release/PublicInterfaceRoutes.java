package dev.switchboard.release;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Requires an example of each route in {@code /q/openapi}, and adds its query parameters. */
final class PublicInterfaceRoutes {
  private static final Set<String> METHODS =
      Set.of("get", "head", "put", "post", "patch", "delete");

  private PublicInterfaceRoutes() {}

  static void addTo(PublicInterfaceFacts facts, Set<ExampleCalls.Made> calls) {
    JsonNode document = Http.send(HTTP.anonymous("/q/openapi?format=json")).expect(200).json();
    List<String> withoutExample = new ArrayList<>();
    for (Map.Entry<String, JsonNode> path : document.required("paths").properties()) {
      String pattern = path.getKey().replaceAll("\\{[^/]+}", "[^/]+");
      for (String method : METHODS.stream().filter(path.getValue()::has).toList()) {
        List<ExampleCalls.Made> examples =
            calls.stream()
                .filter(
                    call -> call.method().equalsIgnoreCase(method) && call.path().matches(pattern))
                .toList();
        if (examples.isEmpty()) {
          withoutExample.add(method.toUpperCase(Locale.ROOT) + " " + path.getKey());
        }
        for (String name : queryParameters(document, path.getValue(), method)) {
          examples.forEach(call -> facts.add("route", call.route(), "query", name));
        }
      }
    }
    assertThat(withoutExample)
        .as("Routes without an example. Call each in an *Examples class, then update the snapshot")
        .isEmpty();
  }

  private static List<String> queryParameters(JsonNode document, JsonNode path, String method) {
    return Stream.of(path, path.get(method))
        .flatMap(owner -> owner.path("parameters").valueStream())
        .map(one -> one.has("$ref") ? document.at(one.get("$ref").asText().substring(1)) : one)
        .filter(one -> one.path("in").asText().equals("query"))
        .map(one -> one.path("name").asText())
        .toList();
  }
}
