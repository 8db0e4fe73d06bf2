package dev.switchboard.harness.description;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import dev.switchboard.platform.json.Json;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Validates values against the schemas of one document, and refuses undocumented fields. */
public final class StrictSchemas {
  private static final SchemaRegistry REGISTRY =
      SchemaRegistry.withDefaultDialect(
          SpecificationVersion.DRAFT_2020_12,
          registry ->
              registry.schemaRegistryConfig(
                  SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

  private final JsonNode document;
  private final Map<JsonNode, Schema> forInput = new ConcurrentHashMap<>();
  private final Map<JsonNode, Schema> forOutput = new ConcurrentHashMap<>();

  StrictSchemas(JsonNode document) {
    this.document = document;
  }

  /** Compiles a schema as it is, in the way that a user's validator would. */
  public static Schema compile(JsonNode schema) {
    Schema compiled = REGISTRY.getSchema(schema);
    compiled.initializeValidators();
    return compiled;
  }

  public static JsonNode named(String name) {
    return Json.MAPPER.createObjectNode().put("$ref", "#/components/schemas/" + name);
  }

  /** Returns what is wrong with a value that a client sends. */
  public List<String> checkInput(JsonNode schema, JsonNode value) {
    return errors(forInput.computeIfAbsent(schema, key -> compile(closed(key, true))), value);
  }

  /** Returns what is wrong with a value that the node sends. A write-only field is an error. */
  public List<String> checkOutput(JsonNode schema, JsonNode value) {
    return errors(forOutput.computeIfAbsent(schema, key -> compile(closed(key, false))), value);
  }

  /** Follows a reference, and returns any other node as it is. */
  public JsonNode resolve(JsonNode node) {
    return node.has("$ref")
        ? resolve(document.requiredAt(node.get("$ref").asText().substring(1)))
        : node;
  }

  /** Returns a copy of the schema that has the fields of its {@code allOf} parts as its own. */
  public ObjectNode flatten(JsonNode schema) {
    ObjectNode flat = resolve(schema).deepCopy();
    for (JsonNode member : flat.path("allOf")) {
      ObjectNode part = flatten(member);
      flat.put("type", "object");
      flat.withObjectProperty("properties").setAll(part.withObjectProperty("properties"));
      flat.withArrayProperty("required").addAll(part.withArrayProperty("required"));
    }
    return flat.without("allOf");
  }

  private JsonNode closed(JsonNode schema, boolean allowWriteOnly) {
    ObjectNode strict = flatten(schema).without("discriminator");
    for (String keyword : List.of("items", "additionalProperties")) {
      if (strict.path(keyword).isObject()) {
        strict.set(keyword, closed(strict.get(keyword), allowWriteOnly));
      }
    }
    for (String keyword : List.of("oneOf", "anyOf")) {
      if (strict.remove(keyword) instanceof ArrayNode options) {
        options.forEach(
            option -> strict.withArrayProperty(keyword).add(closed(option, allowWriteOnly)));
      }
    }
    if (strict.get("properties") instanceof ObjectNode fields) {
      fields.removeIf(field -> !allowWriteOnly && field.path("writeOnly").asBoolean());
      fields
          .properties()
          .forEach(field -> field.setValue(closed(field.getValue(), allowWriteOnly)));
      strict.putIfAbsent("additionalProperties", strict.booleanNode(false));
    }
    return strict;
  }

  private static List<String> errors(Schema schema, JsonNode value) {
    return schema.validate(value).stream()
        .map(error -> error.getInstanceLocation() + ": " + error.getMessage())
        .distinct()
        .toList();
  }
}
