package dev.switchboard.outbound.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.interpolation.InterpolationException;
import dev.switchboard.interpolation.Interpolator;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Interpolates one request field by field, because each field has its own escaping. */
final class RequestInterpolation {
  private final BiFunction<JsonNode, Escaping, JsonNode> filler;

  RequestInterpolation(Interpolator interpolator, @Nullable JsonNode data) {
    this.filler =
        data == null || data.isNull()
            ? (field, escaping) -> Interpolator.expandEmoji(field)
            : interpolator.fillerFor(data);
  }

  /** Interpolates the plain texts first, because one may say which markup the others are in. */
  ObjectNode platform(Sender<?> sender, JsonNode given) {
    ObjectNode filled = Json.MAPPER.createObjectNode();
    for (boolean plain : List.of(true, false)) {
      for (Map.Entry<String, JsonNode> entry : given.properties()) {
        String name = entry.getKey();
        JsonNode value = entry.getValue();
        Escaping escaping = sender.escaping(name, filled);
        if ((value.isValueNode() && escaping.equals(Escaping.NONE)) != plain) {
          continue;
        }
        if (value.isObject() && escaping.equals(Escaping.NONE)) {
          ObjectNode object = filled.putObject(name);
          for (Map.Entry<String, JsonNode> member : value.properties()) {
            String path = name + "." + member.getKey();
            object.set(
                member.getKey(), field(path, member.getValue(), sender.escaping(path, filled)));
          }
        } else {
          filled.set(name, field(name, value, escaping));
        }
      }
    }
    return filled;
  }

  JsonNode field(String name, JsonNode given, Escaping escaping) {
    try {
      return filler.apply(given, escaping);
    } catch (InterpolationException e) {
      throw e.asRefusal(Text.cut(name, 200));
    }
  }
}
