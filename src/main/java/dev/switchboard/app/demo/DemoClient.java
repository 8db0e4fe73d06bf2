package dev.switchboard.app.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.platform.json.Json;
import java.io.PrintStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * What the demo's scenes act through: the real API and webhooks, and a table of what Kafka then
 * holds.
 */
final class DemoClient {
  static final String PROFILE = "demo";

  private static final String ROW = "  %-17s %-4s %-14s %s%n";

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final String url;
  private final String apiKey;
  private final String secret;
  private final String pathRoot;
  private final TopicReader topics;
  private final PrintStream out;

  DemoClient(EarlyConfig settings, String url, String secret, TopicReader topics, PrintStream out) {
    this.url = url;
    this.apiKey = settings.get(EarlyConfig.API_KEY).strip();
    this.secret = secret;
    this.pathRoot = settings.get("switchboard.path-root");
    this.topics = topics;
    this.out = out;
  }

  /** The secret of every demo profile. */
  String secret() {
    return secret;
  }

  String pathRoot() {
    return pathRoot;
  }

  void heading(String channel, String title) {
    out.printf(
        "%n%s, read back from Kafka (P is %s.%s.incoming.%s)%n%n",
        title, pathRoot, channel, PROFILE);
    out.printf(ROW, "TOPIC", "SEQ", "ROUTE", "PATH OR ACTION");
  }

  void scene(String title) {
    out.println(title);
  }

  JsonNode api(String method, String path, String json) {
    return send(
        HttpRequest.newBuilder(URI.create(url + "/api/v1" + path))
            .header("Authorization", "Bearer " + apiKey)
            .method(method, HttpRequest.BodyPublishers.ofString(json)));
  }

  JsonNode webhook(String path, String proofHeader, String proof, String body) {
    return send(
        HttpRequest.newBuilder(URI.create(url + "/webhooks" + path))
            .header(proofHeader, proof)
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  /** Sends a notification, prints its status event, and gives the provider's id of the message. */
  String notify(String request) {
    String id = api("POST", "/notifications", request).at("/notifications/0/id").asText();
    List<ConsumerRecord<String, String>> status = take(1, record -> record.value().contains(id));
    JsonNode event = Json.read(status.get(0).value());
    JsonNode text = api("GET", "/notifications/" + id, "").at("/parts/0/content/text");
    out.printf(
        ROW,
        status.get(0).topic(),
        "",
        event.at("/route/kind").asText(),
        event.at("/route/stubref").asText()
            + " "
            + event.at("/status/value").asText()
            + " "
            + text);
    return event.at("/status/provider_message_id").asText();
  }

  /** Waits for this many of the demo's records and prints them, events first. */
  List<JsonNode> show(int count) {
    List<ConsumerRecord<String, String>> records = take(count, DemoClient::isOfDemo);
    records.sort(Comparator.comparing(record -> record.topic().endsWith(".actions")));
    records.forEach(this::print);
    return records.stream().map(record -> Json.read(record.value())).toList();
  }

  /** Listens for a while, and prints what came or that nothing did. */
  void showSilence(JsonNode answer) {
    List<ConsumerRecord<String, String>> records =
        topics.take(1, Duration.ofSeconds(1), DemoClient::isOfDemo);
    records.forEach(this::print);
    if (records.isEmpty()) {
      out.println("  nothing; the webhook answered " + answer);
    }
  }

  private List<ConsumerRecord<String, String>> take(
      int count, Predicate<ConsumerRecord<String, String>> wanted) {
    List<ConsumerRecord<String, String>> records =
        topics.take(count, Duration.ofSeconds(30), wanted);
    if (records.size() < count) {
      throw new IllegalStateException(
          "Kafka gave " + records.size() + " of " + count + " records within 30 seconds");
    }
    return records;
  }

  private static boolean isOfDemo(ConsumerRecord<String, String> record) {
    return record.value().contains("\"profile\":\"" + PROFILE + "\"");
  }

  private void print(ConsumerRecord<String, String> record) {
    JsonNode value = Json.read(record.value());
    if (value.has("action_name")) {
      String call =
          value.path("stubref").asText()
              + " runs "
              + value.path("action_name").asText()
              + "("
              + value.path("message")
              + ")";
      out.printf(
          ROW,
          record.topic(),
          value.at("/inbound/sequence").asText(),
          value.at("/cause/kind").asText(),
          call);
    } else {
      String prefix =
          pathRoot + "." + value.at("/message/channel").asText() + ".incoming." + PROFILE;
      out.printf(
          ROW,
          record.topic(),
          value.at("/message/sequence").asText(),
          value.at("/route/kind").asText(),
          value.path("path").asText().replace(prefix, "P"));
    }
  }

  private JsonNode send(HttpRequest.Builder request) {
    HttpResponse<String> response =
        http.sendAsync(
                request.timeout(Duration.ofSeconds(30)).build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    if (response.statusCode() >= 300) {
      throw new IllegalStateException(response.uri().getPath() + " answered " + response.body());
    }
    return Json.read(response.body());
  }
}
