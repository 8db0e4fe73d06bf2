package dev.switchboard.profile;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.platform.json.Json;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;

/**
 * Where a settings record keeps its secrets, found from its types so that none can be forgotten.
 */
final class SecretFields {
  private final List<JsonPointer> places = new ArrayList<>();

  SecretFields(Class<?> settings) {
    collect(settings, JsonPointer.empty());
  }

  private void collect(Class<?> record, JsonPointer parent) {
    for (RecordComponent field : record.getRecordComponents()) {
      JsonPointer place =
          parent.appendProperty(
              PropertyNamingStrategies.SnakeCaseStrategy.INSTANCE.translate(field.getName()));
      if (field.getType() == Secret.class) {
        places.add(place);
      } else if (field.getType().isRecord()) {
        collect(field.getType(), place);
      }
    }
  }

  /** The secrets in these settings, by place. */
  ObjectNode pick(JsonNode settings) {
    ObjectNode secrets = Json.MAPPER.createObjectNode();
    places.stream()
        .filter(place -> settings.at(place).isValueNode() && !settings.at(place).isNull())
        .forEach(place -> secrets.set(place.toString(), settings.at(place)));
    return secrets;
  }

  void remove(JsonNode settings) {
    for (JsonPointer place : places) {
      if (settings.at(place.head()) instanceof ObjectNode parent) {
        parent.remove(place.last().getMatchingProperty());
      }
    }
  }

  /** Puts picked secrets where the settings leave them out. An explicit null stays. */
  void fillIn(JsonNode settings, JsonNode secrets) {
    for (JsonPointer place : places) {
      if (secrets.has(place.toString()) && settings.at(place.head()) instanceof ObjectNode parent) {
        parent.putIfAbsent(place.last().getMatchingProperty(), secrets.get(place.toString()));
      }
    }
  }
}
