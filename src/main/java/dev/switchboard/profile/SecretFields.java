package dev.switchboard.profile;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.platform.json.Json;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;

/** Finds the secrets of a settings record by their type, so that none is stored unencrypted. */
final class SecretFields {
  private final List<JsonPointer> pointers = new ArrayList<>();

  SecretFields(Class<?> settings) {
    collect(settings, JsonPointer.empty());
  }

  private void collect(Class<?> record, JsonPointer parent) {
    for (RecordComponent field : record.getRecordComponents()) {
      JsonPointer pointer =
          parent.appendProperty(
              PropertyNamingStrategies.SnakeCaseStrategy.INSTANCE.translate(field.getName()));
      if (field.getType() == Secret.class) {
        pointers.add(pointer);
      } else if (field.getType().isRecord()) {
        collect(field.getType(), pointer);
      }
    }
  }

  /** Returns the secrets in these settings, each under its JSON pointer. */
  ObjectNode extract(JsonNode settings) {
    ObjectNode secrets = Json.MAPPER.createObjectNode();
    pointers.stream()
        .filter(pointer -> settings.at(pointer).isValueNode() && !settings.at(pointer).isNull())
        .forEach(pointer -> secrets.set(pointer.toString(), settings.at(pointer)));
    return secrets;
  }

  void remove(JsonNode settings) {
    for (JsonPointer pointer : pointers) {
      if (settings.at(pointer.head()) instanceof ObjectNode parent) {
        parent.remove(pointer.last().getMatchingProperty());
      }
    }
  }

  /** Adds the extracted secrets that the settings leave out. An explicit null stays. */
  void fillIn(JsonNode settings, JsonNode secrets) {
    for (JsonPointer pointer : pointers) {
      if (secrets.has(pointer.toString())
          && settings.at(pointer.head()) instanceof ObjectNode parent) {
        parent.putIfAbsent(pointer.last().getMatchingProperty(), secrets.get(pointer.toString()));
      }
    }
  }
}
