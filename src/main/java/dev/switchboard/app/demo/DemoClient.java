package dev.switchboard.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Calls the node's API and webhooks for the scenes, and prints the records that reach Kafka. */
final class DemoClient {
  static final String PROFILE = "demo";

  /** The stubref of the order that appears in every scene. */
  static final String ORDER = "2026-12-21-ORDR-AB12";

  private static final String ROW = "  %-17s %-4s %-14s %s%n";

  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int MAX_ANSWER_BYTES = 1 << 20;

  private final OutgoingHttp http;
  private final String url;
  private final String apiKey;
  private final String secret;
  private final String pathRoot;
  private final TopicReader topics;
  private final PrintStream out;

  DemoClient(
      EarlyConfig settings,
      String url,
      String secret,
      OutgoingHttp http,
      TopicReader topics,
      PrintStream out) {
    this.http = http;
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
    out.printf("%n%s, read back from Kafka (P is %s)%n%n", title, pathPrefix(channel));
    out.printf(ROW, "TOPIC", "SEQ", "ROUTE", "PATH OR ACTION");
  }

  void scene(String title) {
    out.println(title);
  }

  /** Saves the demo's profile on a channel. Returns false if the node has no such channel. */
  boolean saveProfile(String channel, String json) {
    try {
      api("PUT", "/profiles/" + channel + "/" + PROFILE, json);
      return true;
    } catch (NotFound noSuchChannel) {
      return false;
    }
  }

  JsonNode api(String method, String path, String json) {
    HttpCall call =
        new HttpCall(method, URI.create(url + "/api/v1" + path))
            .header("Authorization", "Bearer " + apiKey);
    return send(path, json.isEmpty() ? call : call.json(json));
  }

  JsonNode webhook(String path, String proofHeader, String proof, String body) {
    return send(
        path,
        HttpCall.post(URI.create(url + "/webhooks" + path)).header(proofHeader, proof).json(body));
  }

  /** Sends a notification, prints its status event, and returns the provider's message id. */
  String notify(String request) {
    String id = api("POST", "/notifications", request).at("/notifications/0/id").asText();
    ConsumerRecord<String, String> status = take(1, record -> record.value().contains(id)).get(0);
    JsonNode event = Json.read(status.value());
    JsonNode text = api("GET", "/notifications/" + id, "").at("/parts/0/content/text");
    String summary =
        event.at("/route/stubref").asText() + " " + event.at("/status/value").asText() + " " + text;
    out.printf(ROW, status.topic(), "", event.at("/route/kind").asText(), summary);
    return event.at("/status/provider_message_id").asText();
  }

  /** Waits for this many of the demo's records and prints them, events first. */
  void show(int count) {
    List<ConsumerRecord<String, String>> records = take(count, DemoClient::isOfDemo);
    records.sort(Comparator.comparing(record -> record.topic().endsWith(".actions")));
    records.forEach(this::print);
  }

  /** Waits a second for a record, and prints it or says that none came. */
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
    List<ConsumerRecord<String, String>> records = topics.take(count, TIMEOUT, wanted);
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
      String action = value.path("action_name").asText() + "(" + value.path("message") + ")";
      String call = value.path("stubref").asText() + " runs " + action;
      String cause = value.at("/cause/kind").asText();
      out.printf(ROW, record.topic(), value.at("/inbound/sequence"), cause, call);
    } else {
      String prefix = pathPrefix(value.at("/message/channel").asText());
      String path = value.path("path").asText().replace(prefix, "P");
      String route = value.at("/route/kind").asText();
      out.printf(ROW, record.topic(), value.at("/message/sequence"), route, path);
    }
  }

  private String pathPrefix(String channel) {
    return pathRoot + "." + channel + ".incoming." + PROFILE;
  }

  private JsonNode send(String path, HttpCall call) {
    try (HttpAnswer answer = http.open(call.readTimeout(TIMEOUT))) {
      String body = new String(answer.bytes(MAX_ANSWER_BYTES), UTF_8);
      if (answer.status() >= 300) {
        String error = path + " answered " + body;
        throw answer.status() == 404 ? new NotFound(error) : new IllegalStateException(error);
      }
      return Json.read(body);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class NotFound extends IllegalStateException {
    NotFound(String message) {
      super(message);
    }
  }
}
