package dev.switchboard.harness.description;

import static dev.switchboard.harness.description.Descriptions.ASYNC_API;
import static dev.switchboard.harness.description.Descriptions.OPEN_API;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.harness.description.Descriptions.Operation;
import dev.switchboard.platform.json.Json;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Each method lists the ways in which one piece of traffic differs from its description. */
public final class Mismatches {
  private static final JsonNode CHANNELS = Descriptions.ALL.asyncApi().required("channels");

  private Mismatches() {}

  /** Checks an API request that the node has accepted. */
  public static List<String> ofRequest(Operation operation, URI uri, String body) {
    List<String> found = new ArrayList<>();
    List<String> described =
        operation.parameters().stream().map(one -> one.path("name").asText()).toList();
    Stream.of(Objects.toString(uri.getRawQuery(), "").split("&"))
        .map(pair -> pair.split("=", 2)[0])
        .filter(name -> !name.isEmpty() && !described.contains(name))
        .forEach(name -> found.add("the parameter " + name + " is not described"));
    if (!operation.requestSchema().isMissingNode()) {
      try {
        found.addAll(OPEN_API.checkInput(operation.requestSchema(), Json.read(body)));
      } catch (UncheckedIOException e) {
        found.add("the body is not plain JSON in UTF-8");
      }
    }
    return about("The request " + operation, found);
  }

  /** The content type is empty if the answer has none. Only a JSON body is looked at. */
  public static List<String> ofAnswer(
      Operation operation, int status, String contentType, byte[] body) {
    String subject = "The " + status + " of " + operation;
    JsonNode response = operation.definition().at("/responses/" + status);
    if (response.isMissingNode()) {
      return List.of(subject + " is not described");
    }
    if (operation.method().equals("HEAD")) {
      return List.of();
    }
    JsonNode content = OPEN_API.resolve(response).path("content");
    if (content.has("*/*") || (content.isEmpty() && body.length == 0)) {
      return List.of();
    }
    String mediaType = contentType.split(";", 2)[0];
    if (!content.has(mediaType)) {
      return List.of(subject + " has the undescribed media type '" + mediaType + "'");
    }
    if (!mediaType.endsWith("json")) {
      return List.of();
    }
    JsonNode value = Json.read(new String(body, UTF_8));
    return about(subject, OPEN_API.checkOutput(content.get(mediaType).get("schema"), value));
  }

  public static List<String> ofRecord(
      String topic, String key, Map<String, String> headers, JsonNode value) {
    Optional<JsonNode> channel =
        CHANNELS.valueStream().filter(one -> isAddressOf(one, topic)).findFirst();
    if (channel.isEmpty()) {
      return List.of("The topic " + topic + " is not described");
    }
    JsonNode message = messageOf(channel.get());
    List<String> found = new ArrayList<>(ofMessage(message, headers, value));
    found.addAll(
        ASYNC_API.checkOutput(
            message.requiredAt("/bindings/kafka/key"), Json.MAPPER.valueToTree(key)));
    return about("A record on " + topic, found);
  }

  public static List<String> ofWebhook(Map<String, List<String>> headers, String body) {
    // The other headers belong to HTTP itself.
    ObjectNode own = Json.MAPPER.createObjectNode();
    headers.forEach(
        (name, values) -> {
          if (name.matches("(webhook|ce)-.*")) {
            own.put(name, String.join(",", values));
          }
        });
    return about(
        "An outgoing webhook",
        ofMessage(messageOf(CHANNELS.required("webhook")), own, Json.read(body)));
  }

  /** A node can have any topic prefix. */
  private static boolean isAddressOf(JsonNode channel, String topic) {
    String address = channel.get("address").asText().replace(Descriptions.TOPIC_PREFIX, "{prefix}");
    return Descriptions.patternOf(address).matcher(topic).matches();
  }

  private static JsonNode messageOf(JsonNode channel) {
    return ASYNC_API.resolve(channel.required("messages").elements().next());
  }

  private static List<String> ofMessage(JsonNode message, Object headers, JsonNode payload) {
    return Stream.of(
            ASYNC_API.checkOutput(message.get("headers"), Json.MAPPER.valueToTree(headers)),
            ASYNC_API.checkOutput(message.get("payload"), payload))
        .flatMap(List::stream)
        .toList();
  }

  private static List<String> about(String subject, List<String> errors) {
    return errors.isEmpty() ? List.of() : List.of(subject + ": " + String.join("; ", errors));
  }
}
