package dev.switchboard.release;

import static dev.switchboard.harness.Shared.KAFKA;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Published;
import java.util.List;
import java.util.Set;

/** Adds what consumers and subscribers got from the examples to the facts. */
record ExampleRecords(PublicInterfaceFacts facts) {
  /** Consumers branch on the values of these fields. */
  private static final List<String> ENUMS =
      List.of(
          "/mechanism",
          "/route/kind",
          "/route/action",
          "/message/type",
          "/status/value",
          "/cause/kind",
          "/action_name");

  private static final List<String> FIXED_HEADERS =
      List.of("ce_type", "ce_source", "ce_specversion", "content-type");

  /** Adds what routing published for a profile, without what other tests' registrations did. */
  void addOf(String channel, String profile) {
    for (Published record : KAFKA.settled(any -> !any.topic().contains(".sub."))) {
      String path = record.at(record.isAction() ? "/cause/path" : "/path");
      if (path.contains("." + profile + ".") && !record.kind().equals("registration")) {
        add(channel + (record.isAction() ? " action" : " event"), record, profile);
      }
    }
  }

  /** The snapshot shows the example's unique name as {@code {name}}. */
  void add(String kind, Published record, String name) {
    String subject = "record " + kind;
    String topic = general(record.topic(), name);
    facts.add("topic", topic);
    facts.add("topic", topic, "key", general(record.key(), name));
    if (!record.isAction()) {
      facts.add("topic", topic, "path", general(record.path(), name));
    }
    record.headers().keySet().forEach(header -> facts.add(subject, "header", header));
    FIXED_HEADERS.forEach(
        header -> facts.add(subject, "header", header, "=", record.headers().get(header)));
    addBody(subject, record.value());
  }

  void addBody(String subject, JsonNode body) {
    facts.addFields(subject + " field", body);
    for (String pointer : ENUMS) {
      if (body.at(pointer).isTextual()) {
        facts.add(
            subject,
            "field",
            pointer.substring(1).replace('/', '.'),
            "=",
            body.at(pointer).asText());
      }
    }
  }

  void addWebhook(Receiver.Call call) {
    call.headers().keySet().stream()
        .filter(name -> !Set.of("host", "content-length", "connection").contains(name))
        .forEach(name -> facts.add("record webhook header", name));
    addBody("record webhook", ExampleCalls.parse(call.body()));
  }

  private static String general(String text, String name) {
    return text.replace(name, "{name}")
        .replaceAll("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}", "{uuid}");
  }
}
