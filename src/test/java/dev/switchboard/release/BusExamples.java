package dev.switchboard.release;

import static dev.switchboard.harness.Shared.KAFKA;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.LimitedTopic;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** Registers each kind of trigger, fires them, and replays what fired them. */
final class BusExamples {
  private static final String REGISTRATION = "/registrations/{uuid}";
  private static final String TRACE = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

  private final ExampleCalls calls;
  private final ExampleRecords records;
  private final String name = Shared.uniqueName("interface");
  private final String path = name + ".paid";
  private final List<String> registrations = new ArrayList<>();

  BusExamples(ExampleCalls calls, ExampleRecords records) {
    this.calls = calls;
    this.records = records;
  }

  void run() throws IOException, InterruptedException {
    String start = Instant.now().minusSeconds(1).toString();
    try (Receiver receiver = new Receiver()) {
      try {
        register(path, "'trigger_topic':{'name':'" + name + "'}");
        register(
            path,
            "'trigger_stubaction':{'stubref':'ORDER','action_name':'pay','message':'Paid','data':{'mine':1}}");
        String webhook = register(path, webhookTo(receiver.url("/paid")));
        calls
            .api("GET", "/registrations")
            .query("limit=500")
            .expectItems(item -> registrations.contains(item.path("uuid").asText()));
        match(webhook);

        receiver.answer("/paid", call -> Receiver.Answer.of(410));
        emitAndTail();
        deliveries(webhook, receiver);
        replay(start, webhook);
        receiver.awaitCalls("/paid", 3).forEach(records::addWebhook);
        addRecords();
        explanation(receiver);
        refusedRecord();
      } finally {
        registrations.forEach(uuid -> calls.api("DELETE", REGISTRATION, uuid).expect(204));
      }
    }
    calls.api("GET", REGISTRATION, registrations.get(0)).expect(404);
    calls.api("POST", "/interpolate").body("{'field':'{{mine}}','data':{'mine':1}}").expect(200);
  }

  private static String webhookTo(String url) {
    return "'trigger_webhook':{'url':'" + url + "','secret':'" + Receiver.SECRET + "'}";
  }

  private String register(String pattern, String trigger) {
    String uuid = UUID.randomUUID().toString();
    registrations.add(uuid);
    String body =
        """
        {'registration_name':'paid','on_trigger_method':'keep',%s,
         'events':{'mine':{'mechanism':'evt','path':'%s','timeout_seconds':600}}}\
        """
            .formatted(trigger, pattern);
    calls.api("PUT", REGISTRATION, uuid).body(body).expect(201);
    calls.api("PUT", REGISTRATION, uuid).body(body).expect(200);
    calls.api("GET", REGISTRATION, uuid).expect(200);
    return uuid;
  }

  private void match(String registration) {
    for (String asked : List.of(path, name + ".other")) {
      calls
          .api("POST", "/match")
          .body(
              "{'mechanism':'evt','path':'%s','registration':'%s'}".formatted(asked, registration))
          .expect(200);
    }
  }

  private void emitAndTail() throws IOException, InterruptedException {
    ExampleCalls.Call tail = calls.api("GET", "/events/stream").query("mechanism=evt&path=" + path);
    HttpResponse<Stream<String>> stream =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .send(tail.request(), HttpResponse.BodyHandlers.ofLines());
    try (Stream<String> lines = stream.body()) {
      tail.answered(stream, 200, "");
      calls
          .api("POST", "/emit")
          .header("Idempotency-Key", name)
          .header("traceparent", TRACE)
          .header("tracestate", "shop=1")
          .body("{'mechanism':'*','path':'" + path + "','key':'order','data':{'mine':1}}")
          .expect(202);
      String data = lines.filter(line -> line.startsWith("data:")).findFirst().orElseThrow();
      records.addBody("record tail", ExampleCalls.parse(data.substring("data:".length())));
    }
    String other = "{'path_strings':['evt|" + name + ".other'],'data':{'mine':1}}";
    calls.api("POST", "/emit").body(other).expect(202);
    calls.api("POST", "/emit").header("Idempotency-Key", name).body(other).expect(422);
  }

  private void deliveries(String registration, Receiver receiver) {
    JsonNode dead = listDeliveries("status=dead&limit=1&registration=" + registration);
    String id = dead.path("id").asText();
    listDeliveries("event_id=" + dead.path("event_id").asText() + "&registration=" + registration);
    calls.api("GET", "/deliveries/{id}", id).expect(200);
    receiver.answer("/paid", call -> Receiver.Answer.of(200));
    calls.api("POST", "/deliveries/{id}/retry", id).expect(202);
    listDeliveries("status=delivered&registration=" + registration);
    calls.api("POST", "/deliveries/{id}/retry", id).expect(409);
  }

  private JsonNode listDeliveries(String query) {
    return calls
        .api("GET", "/deliveries")
        .query(query)
        .once(page -> !page.path("items").isEmpty())
        .expect(200)
        .json()
        .at("/items/0");
  }

  private void replay(String from, String registration) {
    String range = "'from':'" + from + "','to':'2120-01-01','path':'" + path + "'";
    for (String target : List.of("", ",'registration':'" + registration + "'")) {
      String id =
          calls.api("POST", "/replays").body("{" + range + target + "}").expect(202).at("/id");
      calls
          .api("GET", "/replays/{id}", id)
          .once(replay -> replay.path("done").asBoolean())
          .expect(200);
      calls.api("DELETE", "/replays/{id}", id).expect(204);
    }
    calls
        .api("GET", "/deliveries")
        .query("status=delivered&registration=" + registration)
        .once(page -> page.path("items").size() == 2)
        .expect(200);
  }

  private void addRecords() {
    for (Published record : KAFKA.settled(any -> true)) {
      if (registrations.contains(record.at("/cause/registration"))) {
        records.add("registration action", record, name);
      } else if (record.topic().endsWith(".sub." + name)) {
        records.add("registration copy", record, name);
      } else if (record.path().startsWith(name + ".") && !record.topic().contains(".sub.")) {
        records.add("emitted event", record, name);
      }
    }
  }

  private void refusedRecord() {
    String topic = name + "-small";
    LimitedTopic.create(Shared.NODE.kafka(), "heimdall.sub." + topic, 100);
    WhatsAppNumber number = WhatsAppNumber.create();
    register(number.incoming() + ".*", "'trigger_topic':{'name':'" + topic + "'}");
    number.stubSession(SendingNumber.ANN, "ORDER");
    number.receive(Meta.text(SendingNumber.ANN, "Hello"));
    String event = number.onlyEvent().at("/id");
    String id = listDeliveries("status=dead&event_id=" + event).path("id").asText();
    calls.api("GET", "/deliveries/{id}", id).expect(200);
    calls.api("POST", "/deliveries/{id}/retry", id).expect(202);
    new LogExamples(calls, "whatsapp", number.name()).readAll();
  }

  /** A message's explanation lists the registrations that it fired and their deliveries. */
  private void explanation(Receiver receiver) {
    WhatsAppNumber number = WhatsAppNumber.create();
    receiver.answer("/gone", call -> Receiver.Answer.of(410));
    String webhook = register(number.incoming() + ".*", webhookTo(receiver.url("/gone")));
    number.stubSession(SendingNumber.ANN, "ORDER");
    number.receive(Meta.text(SendingNumber.ANN, "Hello"));
    listDeliveries("status=dead&registration=" + webhook);
    new LogExamples(calls, "whatsapp", number.name()).readAll();
  }
}
