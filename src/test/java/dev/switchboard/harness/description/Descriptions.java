package dev.switchboard.harness.description;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.operations.description.ApiDescriptions;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The descriptions of a build with all providers, read from the class path. */
public final class Descriptions {
  public static final List<String> CHANNELS =
      Stream.of(new File("src/main/java/dev/switchboard/provider").listFiles(File::isDirectory))
          .map(File::getName)
          .sorted()
          .toList();
  public static final String TOPIC_PREFIX = "heimdall";
  public static final ApiDescriptions ALL =
      new ApiDescriptions(
          CHANNELS, new ApiDescriptions.Placeholders("0", "http://127.0.0.1", TOPIC_PREFIX));
  public static final StrictSchemas OPEN_API = new StrictSchemas(ALL.openApi());
  public static final StrictSchemas ASYNC_API = new StrictSchemas(ALL.asyncApi());
  public static final List<Operation> OPERATIONS = operations();

  /** One method of one path. The pattern matches the paths that the template stands for. */
  public record Operation(String method, String template, Pattern pattern, JsonNode definition) {
    public String id() {
      return definition.path("operationId").asText();
    }

    public List<JsonNode> parameters() {
      return Stream.of(ALL.openApi().path("paths").path(template), definition)
          .flatMap(owner -> owner.path("parameters").valueStream())
          .map(OPEN_API::resolve)
          .toList();
    }

    /** Returns a missing node if the operation takes no JSON. */
    public JsonNode requestSchema() {
      return OPEN_API
          .resolve(definition.path("requestBody"))
          .at("/content/application~1json/schema");
    }

    @Override
    public String toString() {
      return method + " " + template;
    }
  }

  private Descriptions() {}

  public static Optional<Operation> operation(String method, String path) {
    return OPERATIONS.stream()
        .filter(one -> one.method().equals(method) && one.pattern().matcher(path).matches())
        .findFirst();
  }

  /** Returns a pattern in which each variable of the template matches one path segment. */
  public static Pattern patternOf(String template) {
    return Pattern.compile(template.replaceAll("\\{[^}]+}", "[^/]+"));
  }

  private static List<Operation> operations() {
    List<Operation> operations = new ArrayList<>();
    for (var path : ALL.openApi().required("paths").properties()) {
      for (String method : List.of("get", "head", "put", "post", "patch", "delete")) {
        if (path.getValue().has(method)) {
          operations.add(
              new Operation(
                  method.toUpperCase(Locale.ROOT),
                  path.getKey(),
                  patternOf(path.getKey()),
                  path.getValue().get(method)));
        }
      }
    }
    return operations;
  }
}
