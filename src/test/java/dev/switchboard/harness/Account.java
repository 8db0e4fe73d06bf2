package dev.switchboard.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A profile that one test owns, on any channel. It sets routing records and reads what was
 * published.
 */
public interface Account {
  Http http();

  Consumed kafka();

  String channel();

  String name();

  default String profile() {
    return "/profiles/" + channel() + "/" + name();
  }

  /** Saves the profile. Fields are given as single-quoted JSON members. */
  default void put(String required, String... fields) {
    Http.Answer answer =
        http()
            .put(
                profile(),
                Stream.concat(Stream.of(required), Stream.of(fields))
                    .collect(Collectors.joining(",", "{", "}")));
    assertThat(answer.status()).as(answer::text).isIn(200, 201);
  }

  default String incoming() {
    return "stubber.systems.notifications." + channel() + ".incoming." + name();
  }

  default String conversation(String peer) {
    return "/conversations/" + channel() + "/" + name() + "/" + peer;
  }

  default void stubSession(String peer, String stubref) {
    http().put(conversation(peer) + "/stubsession", "{'stubref':'" + stubref + "'}").expect(200);
  }

  default void nextReply(String peer, String stubref) {
    http().put(conversation(peer) + "/nextreply", "{'stubref':'" + stubref + "'}").expect(200);
  }

  default void specificReply(String peer, String messageId, String uuid) {
    http()
        .post(
            conversation(peer) + "/specificreplies",
            "{'provider_message_id':'" + messageId + "','specificreply_uuid':'" + uuid + "'}")
        .expect(201);
  }

  default boolean owns(Published record) {
    String path = record.at(record.isAction() ? "/cause/path" : "/path");
    return !record.topic().contains(".sub.")
        && path.matches("(?s).*?\\." + channel() + "\\.[a-z]+\\." + name() + "\\..*");
  }

  /** Every event of this profile. Those of one conversation are in order across the topics. */
  default List<Published> events() {
    return kafka().settled(record -> !record.isAction() && owns(record)).stream()
        .sorted(Comparator.comparing(Published::sequence))
        .toList();
  }

  default List<Published> actions() {
    return kafka().settled(record -> record.isAction() && owns(record)).stream()
        .sorted(Comparator.comparing(Published::sequence))
        .toList();
  }

  default Published onlyEvent() {
    List<Published> events = events();
    assertThat(events).hasSize(1);
    return events.get(0);
  }

  /** Returns each event as its mechanism and its path, with {@link #incoming} shortened to P. */
  default List<String> routes() {
    return events().stream()
        .map(
            event ->
                event.topic().replace("heimdall.", "")
                    + " "
                    + event.path().replace(incoming(), "P"))
        .toList();
  }

  default JsonNode log(String filters) {
    return http()
        .get("/messages?channel=" + channel() + "&profile=" + name() + filters)
        .expect(200)
        .json()
        .path("items");
  }
}
