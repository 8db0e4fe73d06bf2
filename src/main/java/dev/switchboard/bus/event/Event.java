package dev.switchboard.bus.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import java.util.UUID;

/**
 * Something that happened at a path.
 *
 * @param key is the Kafka key; events with the same key keep their order
 * @param body is a JSON object with at least one member; {@link #json} writes its members after the
 *     id, mechanism, time and path
 */
public record Event(
    UUID id, Mechanism mechanism, Instant time, String path, String key, RawJson body) {
  private record Envelope(UUID id, Mechanism mechanism, Instant time, String path) {}

  /** Reads what {@link #json} wrote. */
  public static Event parse(String json, String key) {
    ObjectNode body = (ObjectNode) Json.read(json);
    return new Event(
        UUID.fromString(body.remove("id").asText()),
        Mechanism.of(body.remove("mechanism").asText()),
        Instant.parse(body.remove("time").asText()),
        body.remove("path").asText(),
        key,
        RawJson.of(body));
  }

  /** Joins the envelope and the body as text, so that the body is not parsed again. */
  public String json() {
    String envelope = Json.write(new Envelope(id, mechanism, time, path));
    return new StringBuilder(envelope.length() + body.text().length())
        .append(envelope, 0, envelope.length() - 1)
        .append(',')
        .append(body.text(), 1, body.text().length())
        .toString();
  }
}
