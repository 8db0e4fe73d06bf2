package dev.switchboard.operations.description;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;

/** Builds the OpenAPI and AsyncAPI documents and the JSON Schemas from the same YAML files. */
public final class ApiDescriptions {
  static final YAMLMapper YAML =
      YAMLMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(YAMLGenerator.Feature.WRITE_DOC_START_MARKER, YAMLGenerator.Feature.SPLIT_LINES)
          .build();

  /** The core's folders that hold an openapi.yaml, in the order in which they are shown. */
  private static final List<String> AREAS =
      List.of(
          "platform/api",
          "message",
          "profile",
          "conversation",
          "outbound",
          "inbound",
          "bus",
          "interpolation",
          "files",
          "operations");

  private static final String SCHEMAS = "/components/schemas";
  private static final String REFERENCE_PREFIX = "#" + SCHEMAS + "/";

  private final Placeholders placeholders;
  private final ObjectNode openApi = Json.MAPPER.createObjectNode();
  private final ObjectNode asyncApi;

  /** The values of {@code ${version}}, {@code ${public-url}} and {@code ${prefix}} in the files. */
  public record Placeholders(String version, String publicUrl, String topicPrefix) {
    String fill(String text) {
      return text.replace("${version}", version)
          .replace("${public-url}", publicUrl)
          .replace("${prefix}", topicPrefix);
    }
  }

  public ApiDescriptions(List<String> channels, Placeholders placeholders) {
    this.placeholders = placeholders;
    Stream.concat(AREAS.stream(), channels.stream().map(channel -> "provider/" + channel))
        .forEach(folder -> merge(openApi, read(folder + "/openapi.yaml")));
    addSharedResponses();
    // The files mention the components first, but a reader wants the paths first.
    openApi.set("components", openApi.remove("components"));

    asyncApi = read("bus/asyncapi.yaml");
    copyReferencedSchemas(asyncApi.deepCopy(), openApi, asyncApi.withObject(SCHEMAS));
  }

  public JsonNode openApi() {
    return openApi;
  }

  public JsonNode asyncApi() {
    return asyncApi;
  }

  /** Returns a schema of the AsyncAPI document as a JSON Schema that needs no other file. */
  public JsonNode jsonSchema(String name) {
    ObjectNode root = (ObjectNode) asyncApi.at(SCHEMAS).required(name);
    ObjectNode schema =
        Json.MAPPER
            .createObjectNode()
            .put("$schema", "https://json-schema.org/draft/2020-12/schema")
            .put("title", name)
            .setAll(root);
    copyReferencedSchemas(root, asyncApi, schema.putObject("$defs"));
    return Json.read(Json.write(schema).replace(REFERENCE_PREFIX, "#/$defs/"));
  }

  private ObjectNode read(String file) {
    try (InputStream in = ApiDescriptions.class.getResourceAsStream("/dev/switchboard/" + file)) {
      byte[] bytes = requireNonNull(in, () -> file + " is missing").readAllBytes();
      return (ObjectNode) YAML.readTree(placeholders.fill(new String(bytes, UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(file + " cannot be read", e);
    }
  }

  /** Objects are merged and lists are appended, which lets a provider extend a core schema. */
  private static void merge(ObjectNode target, ObjectNode addition) {
    addition.forEachEntry(
        (name, value) -> {
          JsonNode existing = target.get(name);
          if (existing == null) {
            target.set(name, value);
          } else if (existing instanceof ObjectNode object && value instanceof ObjectNode more) {
            merge(object, more);
          } else if (existing instanceof ArrayNode list && value instanceof ArrayNode more) {
            list.addAll(more);
          } else {
            throw new IllegalStateException("Two files define " + name + ": " + value);
          }
        });
  }

  /** Adds the common error responses to each operation, as OpenAPI cannot declare them once. */
  private void addSharedResponses() {
    JsonNode byPathPrefix = openApi.remove("x-shared-responses");
    for (var path : openApi.required("paths").properties()) {
      for (var shared : byPathPrefix.properties()) {
        if (path.getKey().startsWith(shared.getKey())) {
          for (JsonNode responses : path.getValue().findValues("responses")) {
            shared.getValue().forEachEntry(((ObjectNode) responses)::putIfAbsent);
          }
        }
      }
    }
  }

  /** Copies each schema that {@code referrer} needs, directly or not, from the source document. */
  private static void copyReferencedSchemas(
      JsonNode referrer, JsonNode source, ObjectNode schemas) {
    for (String reference : referrer.findValuesAsText("$ref")) {
      String name = reference.substring(reference.lastIndexOf('/') + 1);
      if (reference.startsWith(REFERENCE_PREFIX) && !schemas.has(name)) {
        JsonNode schema = source.at(SCHEMAS).required(name);
        schemas.set(name, schema);
        copyReferencedSchemas(schema, source, schemas);
      }
    }
  }
}
