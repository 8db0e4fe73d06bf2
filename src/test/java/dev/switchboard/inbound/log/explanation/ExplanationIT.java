package dev.switchboard.inbound.log.explanation;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExplanationIT {
  private static final String ANN = "27820000001";
  private final WhatsAppNumber number = WhatsAppNumber.create();

  private static JsonNode of(String messageId) {
    return HTTP.get("/messages/" + messageId).expect(200).json().path("explanation");
  }

  private String receive(String message) {
    number.receive(message);
    return number.log("").at("/0/id").asText();
  }

  private static String row(JsonNode explanation, String name) {
    JsonNode row =
        explanation
            .path("rows")
            .valueStream()
            .filter(one -> one.path("name").asText().equals(name))
            .findFirst()
            .orElseThrow();
    return row.path("outcome").asText() + ": " + row.path("reason").asText();
  }

  private void backdate(String statement) {
    Shared.NODE
        .postgres()
        .execute(
            statement.formatted(
                "(select id from conversation where profile = '" + number.name() + "')"));
  }

  private static String register(String pattern, String members) {
    String id = UUID.randomUUID().toString();
    HTTP.put(
            "/registrations/" + id,
            "{'events':{'e':{'mechanism':'evt','path':'" + pattern + "'}}," + members + "}")
        .expect(201);
    return id;
  }

  @Test
  void anExpiredNextReplyIsNamedAndStaysSoAfterTheRecordsChange() {
    number.stubSession(ANN, "order");
    number.nextReply(ANN, "2026-12-21-XXXX-AB12");
    backdate(
        "update conversation set nextreply_expires_at = now() - interval '3 minutes' where id ="
            + " %s");

    String id = receive(Meta.text(ANN, "five stars"));
    JsonNode told = of(id);

    assertThat(told.path("rows").findValuesAsText("row"))
        .containsExactly("1a", "1b", "2", "3", "4", "5", "6");
    assertThat(row(told, "nextreply"))
        .isEqualTo("near_miss: A nextreply for 2026-12-21-XXXX-AB12 had expired 3 minutes before.");
    assertThat(row(told, "stubsession"))
        .startsWith("decided: A stubsession for order")
        .endsWith("had 24 hours left.");
    assertThat(row(told, "unsolicited")).startsWith("not_reached");
    assertThat(told.path("summary").asText())
        .contains("It went to order", "had expired 3 minutes before");

    number.nextReply(ANN, "other");
    HTTP.delete(number.conversation(ANN) + "/stubsession").expect(204);
    number.save("'commands':true,'default_stubref':'desk'");
    receive(Meta.text(ANN, "later"));
    assertThat(of(id).path("rows")).isEqualTo(told.path("rows"));
  }

  @Test
  void aNextReplyThatAnotherMessageTookLeadsToThatMessage() {
    number.stubSession(ANN, "order");
    number.nextReply(ANN, "survey");
    number.receive(Meta.text(ANN, "one moment"), Meta.text(ANN, "five stars"));
    String first = number.log("").at("/1/id").asText();

    assertThat(row(of(first), "stubsession")).startsWith("outranked");
    JsonNode second = of(number.log("").at("/0/id").asText());
    assertThat(row(second, "nextreply"))
        .startsWith("near_miss: A nextreply for survey had been used up");
    assertThat(second.at("/rows/3/message_id").asText()).isEqualTo(first);
    assertThat(of(receive(Meta.text(ANN, "hello?"))).at("/rows/3/message_id").asText())
        .isEqualTo(first);

    number.nextReply(ANN, "another");
    HTTP.delete(number.conversation(ANN) + "/nextreply").expect(204);
    assertThat(row(of(receive(Meta.text(ANN, "anyone?"))), "nextreply"))
        .isEqualTo("no_fit: There was no nextreply.");
  }

  @Test
  void otherNearMissesAreNamed() {
    number.specificReply(ANN, "wamid.old", "approval-17");
    backdate(
        "update specific_reply set expires_at = now() - interval '2 hours' where conversation_id ="
            + " %s");
    assertThat(row(of(receive(Meta.reply(ANN, "yes", "wamid.old"))), "specificreply"))
        .contains("near_miss", "approval-17", "expired 2 hours before");
    assertThat(row(of(receive(Meta.text(ANN, "/track 1"))), "command"))
        .contains("near_miss", "commands off");

    number.nextReply(ANN, "survey");
    JsonNode reaction =
        of(
            receive(
                Meta.message(
                    ANN, "'type':'reaction','reaction':{'message_id':'wamid.x','emoji':'+'}")));
    assertThat(row(reaction, "nextreply"))
        .contains("near_miss", "survey", "reaction does not count as a reply");
    assertThat(row(reaction, "unsolicited")).startsWith("decided");
  }

  @Test
  void itListsWhatFiredAndWhereKafkaPutEachRecord() {
    try (Receiver receiver = new Receiver()) {
      String pattern = number.incoming() + ".stubsession.#";
      String once =
          register(
              pattern,
              "'on_trigger_method':'remove','trigger_stubaction':{'stubref':'audit-{{message.peer}}','action_name':'note'}");
      register(
          pattern, "'on_trigger_method':'remove','trigger_topic':{'name':'" + number.name() + "'}");
      String hook =
          register(
              pattern,
              "'registration_name':'crm','trigger_webhook':{'url':'"
                  + receiver.url("/in")
                  + "','secret':'"
                  + Receiver.SECRET
                  + "'}");
      number.stubSession(ANN, "order");
      String id = receive(Meta.text(ANN, "hello"));
      List<Published> published =
          Shared.KAFKA.settled(record -> record.value().toString().contains(id));

      JsonNode told =
          Wait.withTimeout()
              .until(
                  () -> of(id),
                  found -> found.at("/deliveries/0/status").asText().equals("delivered"));

      assertThat(told.path("registrations"))
          .hasSize(3)
          .allMatch(one -> one.path("pattern").asText().equals(pattern));
      assertThat(told.path("registrations").toString())
          .contains(once, "It asked audit-" + ANN + " to run note.", "\"used_up\":true", "crm");
      assertThat(
              told.path("records")
                  .valueStream()
                  .map(
                      record ->
                          Stream.of("topic", "key", "partition", "offset", "id")
                              .map(member -> record.path(member).asText())
                              .collect(Collectors.joining(" "))))
          .hasSize(4)
          .containsExactlyInAnyOrderElementsOf(
              published.stream()
                  .map(
                      record ->
                          "%s %s %d %d %s"
                              .formatted(
                                  record.topic(),
                                  record.key(),
                                  record.partition(),
                                  record.offset(),
                                  record.at("/id")))
                  .toList());
      HTTP.delete("/registrations/" + hook).expect(204);
      assertThat(of(id).path("registrations")).isEqualTo(told.path("registrations"));
    }
  }

  @Test
  void aRecordIsWaitingUntilKafkaHasIt() throws SQLException {
    String id;
    try (Connection otherRelay = Shared.NODE.postgres().connect();
        Statement statement = otherRelay.createStatement()) {
      statement.execute(
          "select pg_advisory_lock(" + 0x0B0C + ", " + "heimdall.cbh".hashCode() + ")");
      id = receive(Meta.text(ANN, "hello"));
      assertThat(of(id).at("/records/0/waiting").asBoolean()).isTrue();
      assertThat(of(id).at("/records/0").has("offset")).isFalse();
    }
    Published event = number.onlyEvent();
    assertThat(of(id).at("/records/0/waiting").asBoolean()).isFalse();
    assertThat(of(id).at("/records/0/offset").asLong(-1)).isEqualTo(event.offset());
  }

  @Test
  void whatSkipsTheTableIsExplainedWithoutRows() {
    number.postValue(Meta.list("messages", "{}")).expectReceipt(0, 0, 1);
    number
        .postValue(Meta.list("statuses", Meta.status("wamid.out", "read", ANN)))
        .expectReceipt(1, 0, 0);

    JsonNode parked = of(number.log("&parked=true").at("/0/id").asText());
    assertThat(parked.path("summary").asText())
        .contains("parked", number.log("&parked=true").at("/0/parked_reason").asText());
    assertThat(parked.path("records")).isEmpty();
    JsonNode status = of(number.log("&parked=false").at("/0/id").asText());
    assertThat(status.path("rows")).isEmpty();
    assertThat(status.path("records")).hasSize(1);
  }
}
