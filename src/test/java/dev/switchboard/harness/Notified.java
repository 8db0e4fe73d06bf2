package dev.switchboard.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A notification that got its 202. Fields are single-quoted JSON members. */
public record Notified(Http http, JsonNode receipt) {
  public static final String STUB = "2026-12-21-SEND-AB12";

  public static String request(String platform, String to, String fields, String... outer) {
    String stubref =
        Stream.of(outer).anyMatch(member -> member.contains("'stubref'"))
            ? ""
            : "'stubref':'" + STUB + "',";
    String value = to.startsWith("[") ? to : "'" + to + "'";
    return Stream.concat(
            Stream.of(
                stubref
                    + "'send_to':{'customer':{'type':'raw','value':"
                    + value
                    + "}},'platforms':{'"
                    + platform
                    + "':{"
                    + fields
                    + "}}"),
            Stream.of(outer))
        .collect(Collectors.joining(",", "{", "}"));
  }

  public static Notified send(Http http, String request) {
    return new Notified(
        http, http.post("/notifications", request).expect(202).json().at("/notifications/0"));
  }

  public String id() {
    return receipt.path("id").asText();
  }

  public String sessionuuid() {
    return receipt.path("sessionuuid").asText();
  }

  public Http.Answer read() {
    return http.get("/notifications/" + id()).expect(200);
  }

  public String status() {
    return read().at("/status");
  }

  /** Waits for this status, and fails at once if the notification ends with another. */
  public Http.Answer await(String status) {
    Http.Answer view =
        Wait.withTimeout()
            .alias("a notification to be " + status)
            .until(
                this::read,
                seen ->
                    List.of(status, "failed", "rejected", "expired").contains(seen.at("/status")));
    assertThat(view.at("/status")).as(view::text).isEqualTo(status);
    return view;
  }

  public Http.Answer awaitRetry() {
    return Wait.withTimeout()
        .alias("a notification to be put off")
        .until(this::read, seen -> seen.json().hasNonNull("error"));
  }

  /** Its status events on Kafka, in order. */
  public List<Published> events(Consumed kafka) {
    return kafka.settled(
        record ->
            record.topic().endsWith(".evt") && record.at("/status/notification_id").equals(id()));
  }

  public List<String> published() {
    return events(Shared.KAFKA).stream().map(event -> event.at("/status/value")).toList();
  }

  /**
   * Registers an action on {@link #STUB} for replies with this uuid, with their text as its
   * message.
   */
  public static void registerSpecificReply(String uuid) {
    Shared.HTTP
        .put(
            "/registrations/" + uuid,
            "{'events':{'tap':{'mechanism':'cbh','path':'"
                + Shared.ROOT
                + ".#.incoming.#.specificreplyuuid."
                + uuid
                + "'}},"
                + "'trigger_stubaction':{'stubref':'"
                + STUB
                + "','action_name':'approve','message':'{{message.text}}'}}")
        .expect(201);
  }
}
