package dev.switchboard.bus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A test's own corner of the bus: paths below one name, and a stub for each registration. */
record Room(Http http, Consumed kafka, String name) {
  static Room create() {
    return new Room(Shared.HTTP, Shared.KAFKA, Shared.uniqueName("room"));
  }

  static String on(String mechanism, String pattern) {
    return "'events':{'e':{'mechanism':'%s','path':'%s'}}".formatted(mechanism, pattern);
  }

  String path(String below) {
    return name + "." + below;
  }

  /** Returns the registration's path in the API. */
  String register(String... members) {
    String registration = "/registrations/" + UUID.randomUUID();
    http.put(registration, "{" + String.join(",", members) + "}").expect(201);
    return registration;
  }

  /** A trigger that runs the named action on this room's stub. */
  String runs(String action) {
    return "'trigger_stubaction':{'stubref':'%s','action_name':'%s'}".formatted(name, action);
  }

  String keep(String action, String mechanism, String below) {
    return register(
        on(mechanism, path(below)), runs(action), "'registration_name':'" + action + "'");
  }

  String once(String action, String mechanism, String below) {
    return register(on(mechanism, path(below)), runs(action), "'on_trigger_method':'remove'");
  }

  String calls(String url, String below) {
    return register(on("evt", path(below)), webhook(url));
  }

  static String webhook(String url) {
    return "'trigger_webhook':{'url':'%s','secret':'%s'}".formatted(url, Receiver.SECRET);
  }

  Http.Answer emit(String mechanism, String below) {
    return emit(mechanism, below, name, "{}");
  }

  Http.Answer emit(String mechanism, String below, String key, String data) {
    return Http.send(emitting(mechanism, below, key, data)).expect(202);
  }

  HttpRequest.Builder emitting(String mechanism, String below, String key, String data) {
    String body =
        "{'mechanism':'%s','path':'%s','key':'%s','data':%s}"
            .formatted(mechanism, path(below), key, data);
    return http.api("/emit").POST(HttpRequest.BodyPublishers.ofString(Http.json(body)));
  }

  /** Sends all at once, and expects each to succeed. */
  static void race(int count, IntFunction<HttpRequest.Builder> request) {
    IntStream.range(0, count)
        .mapToObj(i -> Http.sendAsync(request.apply(i)))
        .toList()
        .forEach(
            answer -> assertThat(answer.join().status()).as(answer.join()::text).isIn(200, 202));
  }

  List<Published> events() {
    return kafka.settled(
        record -> !record.topic().contains(".sub.") && record.path().startsWith(name + "."));
  }

  List<Published> actions() {
    return kafka.settled(record -> record.isAction() && record.key().equals(name));
  }

  List<String> ran() {
    return actions().stream().map(action -> action.at("/action_name")).toList();
  }

  static String uuid(String registration) {
    return registration.substring(registration.lastIndexOf('/') + 1);
  }

  JsonNode awaitDeliveries(String registration, String status, int count) {
    String list = "/deliveries?limit=500&status=" + status + "&registration=" + uuid(registration);
    return Wait.withTimeout()
        .until(
            () -> http.get(list).expect(200).json().path("items"), items -> items.size() == count);
  }
}
