package dev.switchboard.operations.retention;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.Letter;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** After an erasure, every column of every table is searched for the person and their words. */
class ErasureIT {
  private final Postgres postgres = Shared.NODE.postgres();

  private void expectNowhere(String... texts) {
    for (String text : texts) {
      Wait.withTimeout()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(() -> assertThat(postgres.columnsHolding(text)).as(text).isEmpty());
    }
  }

  @Test
  void aChatLeavesNothingAndARedeliveryDoesNotBringItBack() {
    String peer = "27825550177";
    try (Receiver receiver = new Receiver();
        MetaStandIn meta = new MetaStandIn()) {
      WhatsAppNumber number = WhatsAppNumber.create(meta.fields());
      meta.addMedia("177", "image/png", "picture-of-erasable".getBytes(UTF_8));
      receiver.answer("/dead", call -> Receiver.Answer.of(500));
      receiver.answer("/late", call -> new Receiver.Answer(429, Map.of("Retry-After", "2")));
      for (String end : List.of("/delivered", "/dead", "/late")) {
        HTTP.put(
                "/registrations/" + UUID.randomUUID(),
                "{'events':{'e':{'mechanism':'evt','path':'%s.stubsession.*','timeout_seconds':60}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                    .formatted(number.incoming(), receiver.url(end), Receiver.SECRET))
            .expect(201);
      }
      number.stubSession(peer, "ORDER");
      number.specificReply(peer, "wamid.erasable", "uuid");
      String message =
          Meta.message(peer, "'type':'image','image':{'id':'177','caption':'words-of-erasable'}");
      number.receive(message);
      String file = number.onlyEvent().at("/message/attachments/0/fileuuid");
      Uploads.await(HTTP, file).expect(200);
      receiver.awaitCalls("/dead", 3);
      receiver.awaitCalls("/late", 1);
      assertThat(postgres.columnsHolding("erasable"))
          .contains("message_log.raw", "file_chunk.bytes", "delivery.event");

      HTTP.delete(number.conversation(peer)).expect(204);
      int late = receiver.calls("/late").size();
      number.postValue(Meta.list("messages", message)).expectReceipt(0, 1, 0);

      assertThat(receiver.awaitCalls("/late", Math.min(3, late + 1)))
          .allMatch(call -> call.body().contains("words-of-erasable"));
      expectNowhere("erasable", peer);
      HTTP.get("/files/" + file).expect(404);
      number.http().delete(number.profile()).expect(204);
    }
  }

  @Test
  void aThreadLeavesNothingNotEvenTheFilesOfARedelivery() throws IOException {
    Inbox inbox = Inbox.create();
    // Large enough for its raw copy to be a file as well.
    byte[] mail =
        new Letter(
                "thread-forgettable@example.com",
                Inbox.ADDRESS,
                "scan-forgettable ".repeat(10_000).getBytes(UTF_8))
            .as(Letter.Mode.RAW);
    inbox.post("raw", mail).expectReceipt(1, 0, 0);
    String thread = inbox.lastEvent().at("/message/peer");
    assertThat(postgres.columnsHolding("forgettable"))
        .contains("file_chunk.bytes", "conversation_identifier.value");

    HTTP.delete(inbox.thread(thread)).expect(204);
    inbox.post("raw", mail).expectReceipt(0, 1, 0);

    expectNowhere("forgettable", thread);
  }

  @Test
  void sendsLeaveNothingAndARepeatedRequestQueuesNoneAgain() {
    String peer = "27825550178";
    try (SendingNumber sending = SendingNumber.create().withOpenWindows(peer)) {
      HttpRequest.Builder request =
          HTTP.api("/notifications")
              .header("Idempotency-Key", sending.number().name())
              .POST(
                  HttpRequest.BodyPublishers.ofString(
                      Http.json(sending.request(peer, SendingNumber.text("sent-and-deletable")))));
      Notified sent =
          new Notified(HTTP, Http.send(request).expect(202).json().at("/notifications/0"));
      sent.await("accepted");
      assertThat(Http.send(request).at("/notifications/0/to")).isEqualTo(peer);

      HTTP.delete(sending.number().conversation(peer)).expect(204);

      assertThat(Http.send(request).expect(202).at("/notifications/0/id")).isEqualTo(sent.id());
      expectNowhere("sent-and-deletable", peer);
      assertThat(sending.meta().messages()).hasSize(1);
    }
  }

  @Test
  void aFormerNumbersDeadLettersGoTooAlsoOnceTheProfileIsDeleted() {
    String former = "27825550179";
    String present = "27825550180";
    WhatsAppNumber number = WhatsAppNumber.create();
    try (Receiver receiver = new Receiver()) {
      receiver.answer("/dead", call -> Receiver.Answer.of(500));
      number.receive(Meta.text(present, "the older conversation"));
      HTTP.put(
              "/registrations/" + UUID.randomUUID(),
              "{'on_trigger_method':'remove','events':{'e':{'mechanism':'cbh','path':'%s.from.#'}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                  .formatted(number.incoming(), receiver.url("/dead"), Receiver.SECRET))
          .expect(201);
      number.receive(Meta.text(former, "under-a-former-number"));
      receiver.awaitCalls("/dead", 3);
      number.receive(
          Meta.message(
              former,
              "'type':'system','system':{'type':'user_changed_number','wa_id':'" + present + "'}"));
      number.events();
      HTTP.get(number.conversation(former)).expect(404);
      HTTP.delete(number.profile()).expect(204);

      HTTP.delete(number.conversation(present)).expect(204);

      expectNowhere("under-a-former-number", former, present);
      HTTP.delete(number.conversation(present)).expect(404);
    }
  }

  @Test
  void aDeadLetterOfTheWebhookThatMergesItsConversationGoesToo() {
    String former = "27825550183";
    String present = "27825550184";
    WhatsAppNumber number = WhatsAppNumber.create();
    try (Receiver receiver = new Receiver()) {
      receiver.answer("/dead", call -> Receiver.Answer.of(500));
      number.receive(Meta.text(present, "the older conversation"));
      number.receive(Meta.text(former, "the younger one"));
      HTTP.put(
              "/registrations/" + UUID.randomUUID(),
              "{'on_trigger_method':'remove','events':{'e':{'mechanism':'cbh','path':'%s.from.#'}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                  .formatted(number.incoming(), receiver.url("/dead"), Receiver.SECRET))
          .expect(201);
      number.receive(
          Meta.text(former, "just-before-the-change"),
          Meta.message(
              former,
              "'type':'system','system':{'type':'user_changed_number','wa_id':'" + present + "'}"));
      receiver.awaitCalls("/dead", 3);
      number.events();

      HTTP.delete(number.conversation(present)).expect(204);

      expectNowhere("just-before-the-change", former, present);
    }
  }

  @Test
  void aNumbersNextOwnerIsErasedWithoutItsFormerOwnersDeadLetters() {
    String reused = "27825550181";
    WhatsAppNumber number = WhatsAppNumber.create();
    try (Receiver receiver = new Receiver()) {
      receiver.answer("/gone", call -> Receiver.Answer.of(410));
      HTTP.put(
              "/registrations/" + UUID.randomUUID(),
              "{'events':{'e':{'mechanism':'cbh','path':'%s.from.#','timeout_seconds':60}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                  .formatted(number.incoming(), receiver.url("/gone"), Receiver.SECRET))
          .expect(201);
      number.receive(
          Meta.text(reused, "of-the-former-owner"),
          Meta.message(
              reused,
              "'type':'system','system':{'type':'user_changed_number','wa_id':'27825550182'}"));
      number.receive(Meta.text(reused, "of-the-next-owner"));
      String dead = "select id from delivery where status = 'dead' and record_key like '%:";
      Wait.until("the dead letters", () -> postgres.column(dead + reused + "'").size() == 3);
      number.events();

      HTTP.delete(number.conversation(reused)).expect(204);

      expectNowhere("of-the-next-owner");
      assertThat(postgres.columnsHolding("of-the-former-owner")).contains("delivery.event");
    }
  }

  @Test
  void aHistoryLongerThanOneStepGoesWhole() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(Meta.text("27820000001", "long"), Meta.text("27820000002", "a neighbour"));
    postgres.execute(
        """
        insert into message_log (id, channel, profile, received_at, raw, conversation_id)
        select (left(id::text, 24) || lpad(n::text, 12, '0'))::uuid, channel, profile, received_at, raw, conversation_id
        from message_log, generate_series(1, 4500) as n where profile = '%s' and peer = '27820000001'
        """
            .formatted(number.name()));

    HTTP.delete(number.conversation("27820000001")).expect(204);

    assertThat(
            postgres.column("select peer from message_log where profile = '" + number.name() + "'"))
        .containsExactly("27820000002");
  }

  @Test
  void aParkedItemIsErasedByItsId() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.post("{unreadable-and-private").expectReceipt(0, 0, 1);
    String parked = "/messages/" + number.log("&parked=true").at("/0/id").asText();

    HTTP.delete(parked).expect(204);

    HTTP.get(parked).expect(404);
    number.post("{unreadable-and-private").expectReceipt(0, 1, 0);
    expectNowhere("unreadable-and-private");
  }
}
