package dev.switchboard.release;

import static dev.switchboard.harness.description.Descriptions.ALL;
import static dev.switchboard.harness.description.Descriptions.ASYNC_API;
import static dev.switchboard.harness.description.Descriptions.OPEN_API;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.description.Descriptions;
import dev.switchboard.harness.description.StrictSchemas;

/**
 * Adds what the descriptions promise. Operation ids and schema names are included, because they
 * become the names of methods and classes in generated clients.
 */
final class PublicInterfaceDescriptions {
  private PublicInterfaceDescriptions() {}

  static void addTo(PublicInterfaceFacts facts) {
    for (Descriptions.Operation operation : Descriptions.OPERATIONS) {
      String subject = "operation " + operation.id();
      facts.add(subject, "route", operation.toString());
      operation
          .definition()
          .get("responses")
          .forEachEntry((status, response) -> facts.add(subject, "status", status));
      for (JsonNode parameter : operation.parameters()) {
        facts.add(subject, parameter.get("in").asText(), parameter.get("name").asText());
      }
    }
    addSchemas(facts, ALL.openApi(), OPEN_API);
    addSchemas(facts, ALL.asyncApi(), ASYNC_API);
  }

  private static void addSchemas(
      PublicInterfaceFacts facts, JsonNode document, StrictSchemas schemas) {
    document
        .requiredAt("/components/schemas")
        .forEachEntry(
            (name, schema) -> addSchema(facts, "schema " + name, schemas.flatten(schema)));
  }

  /** A field that refers to another schema is not followed, since that has its own lines. */
  private static void addSchema(PublicInterfaceFacts facts, String subject, JsonNode schema) {
    facts.add(subject);
    schema.path("enum").forEach(value -> facts.add(subject, "=", value.asText()));
    schema
        .path("properties")
        .forEachEntry((name, field) -> addSchema(facts, subject + "." + name, field));
  }
}
