package dev.switchboard.operations.retention;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.Letter;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rows are made through the API and then aged in the database. */
class RetentionIT {
  private static final String ANN = "27820000001";
  private static final String BOB = "27820000002";

  private final Postgres postgres = Shared.NODE.postgres();
  private final WhatsAppNumber number = WhatsAppNumber.create();

  /** The same id, as if it had been made so many days ago. */
  private static String idAged(int days) {
    return "(lpad(to_hex((extract(epoch from now() - interval '%d days') * 1000)::bigint), 12, '0') || substr(replace(id::text, '-', ''), 13))::uuid"
        .formatted(days);
  }

  private String messagesOf(String peer) {
    return "profile = '" + number.name() + "' and peer = '" + peer + "'";
  }

  private void awaitNone(String rows) {
    Wait.withTimeout()
        .alias("no " + rows)
        .pollInterval(Duration.ofMillis(100))
        .until(() -> postgres.column("select 1 from " + rows + " limit 1").isEmpty());
  }

  @Test
  void theLogExpiresInStepsWhileDedupeAndTheSequenceStay() {
    String[] many = Stream.generate(() -> Meta.text(ANN, "old")).limit(700).toArray(String[]::new);
    number.receive(many);
    number.receive(Meta.text(BOB, "nearly old"));

    postgres.execute(
        "update message_log set id = %s where %s; update message_log set id = %s where %s"
            .formatted(idAged(31), messagesOf(ANN), idAged(29), messagesOf(BOB)));
    awaitNone("message_log where " + messagesOf(ANN));

    assertThat(number.log("").findValuesAsText("text"))
        .containsOnlyOnce("nearly old")
        .doesNotContain("old");
    number.postValue(Meta.list("messages", many[0])).expectReceipt(0, 1, 0);
    number.receive(Meta.text(ANN, "new"));
    assertThat(HTTP.get(number.conversation(ANN)).at("/sequence")).isEqualTo("701");
    assertThat(HTTP.metric("switchboard_expired_total{kind=\"messages\""))
        .isGreaterThanOrEqualTo(700);
  }

  @Test
  void dedupeLastsEightDays() {
    String forgotten = Meta.text(ANN, "eight days and an hour");
    String remembered = Meta.text(BOB, "an hour short of eight days");
    number.receive(forgotten);
    number.receive(remembered);
    String age =
        "update dedupe_key set seen_at = now() - interval '%s' where xmin = (select xmin from"
            + " message_log where %s);";

    postgres.execute(
        age.formatted("193 hours", messagesOf(ANN)) + age.formatted("191 hours", messagesOf(BOB)));
    awaitNone("dedupe_key where seen_at < now() - interval '8 days'");

    number.postValue(Meta.list("messages", remembered)).expectReceipt(0, 1, 0);
    number.postValue(Meta.list("messages", forgotten)).expectReceipt(1, 0, 0);
  }

  @Test
  void attachmentsAndUploadsExpireWithTheirChunks() throws IOException {
    Inbox inbox = Inbox.create();
    inbox
        .post(
            "raw",
            new Letter(UUID.randomUUID() + "@example.com", Inbox.ADDRESS, Uploads.noise(1_000))
                .as(Letter.Mode.RAW))
        .expectReceipt(1, 0, 0);
    String attachment = inbox.lastEvent().at("/message/attachments/0/fileuuid");
    String old = Uploads.upload(HTTP, "old", "text/plain", Uploads.noise(600_000)).at("/fileuuid");
    String recent = Uploads.upload(HTTP, "recent", "text/plain", Uploads.noise(10)).at("/fileuuid");

    postgres.execute(
        "update file set created_at = now() - interval '1 day' * case id when '%s' then 29 else 31 end where id in ('%1$s', '%s', '%s')"
            .formatted(recent, old, attachment));
    awaitNone("file_chunk where file_id in ('" + old + "', '" + attachment + "')");

    HTTP.get("/files/" + attachment).expect(404);
    HTTP.get("/files/" + old).expect(404);
    HTTP.get("/files/" + recent).expect(200);
  }

  @Test
  void deadRecordsGoAndLiveOnesStay() {
    for (String peer : List.of(ANN, BOB)) {
      number.stubSession(peer, "ORDER");
      number.nextReply(peer, "SURVEY");
      number.specificReply(peer, "wamid.sent", "uuid");
    }
    String ann = "'" + HTTP.get(number.conversation(ANN)).at("/conversation_id") + "'";
    String registration = UUID.randomUUID().toString();
    HTTP.put(
            "/registrations/" + registration,
            "{'events':{'e':{'mechanism':'evt','path':'%s','timeout_seconds':60}},'trigger_stubaction':{'stubref':'A','action_name':'a'}}"
                .formatted(number.name()))
        .expect(201);

    postgres.execute(
        """
        update conversation set stubsession_expires_at = LONG_AGO, nextreply_expires_at = LONG_AGO where id = %s;
        update specific_reply set expires_at = LONG_AGO where conversation_id = %1$s;
        update registration set expires_at = LONG_AGO where id = '%s'
        """
            .formatted(ann, registration)
            .replace("LONG_AGO", "now() - interval '9 days'"));
    awaitNone(
        "conversation where id = "
            + ann
            + " and coalesce(stubsession_stubref, nextreply_stubref) is not null");
    awaitNone("specific_reply where conversation_id = " + ann);
    awaitNone("registration_pattern where registration_id = '" + registration + "'");

    assertThat(HTTP.get(number.conversation(ANN)).expect(200).at("/identifiers/0")).isEqualTo(ANN);
    number.receive(Meta.reply(BOB, "a", "wamid.sent"), Meta.text(BOB, "b"), Meta.text(BOB, "c"));
    assertThat(number.events().stream().map(Published::kind).distinct())
        .containsExactly("specificreply", "nextreply", "stubsession");
  }

  @Test
  void emitsTheirKeysAndEndedDeliveriesExpireButAPendingOneStays() {
    try (Receiver receiver = new Receiver()) {
      receiver.answer("/dead", call -> Receiver.Answer.of(500));
      receiver.answer("/pending", call -> new Receiver.Answer(429, Map.of("Retry-After", "3600")));
      String path = Shared.uniqueName("retention");
      for (String end : List.of("/delivered", "/dead", "/pending")) {
        HTTP.put(
                "/registrations/" + UUID.randomUUID(),
                "{'events':{'e':{'mechanism':'evt','path':'%s','timeout_seconds':30}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                    .formatted(path, receiver.url(end), Receiver.SECRET))
            .expect(201);
      }
      HttpRequest.Builder emit =
          HTTP.api("/emit")
              .header("Idempotency-Key", path)
              .POST(
                  HttpRequest.BodyPublishers.ofString(
                      Http.json("{'mechanism':'evt','path':'" + path + "'}")));
      String first = Http.send(emit).expect(202).at("/events/0/id");
      String statuses =
          "select status from delivery where path = '" + path + "' and failures > 0 order by 1";
      Wait.until(
          "three ends",
          () -> postgres.column(statuses).equals(List.of("dead", "delivered", "pending")));

      postgres.execute(
          """
          update delivery set id = %s where path = '%s';
          update emit_log set id = %1$s where path_strings = '{evt|%2$s}';
          update idempotency_key set created_at = now() - interval '9 days' where answer like '%%%s%%'
          """
              .formatted(idAged(31), path, first));
      Wait.until(
          "only the pending one", () -> postgres.column(statuses).equals(List.of("pending")));
      awaitNone("emit_log where path_strings = '{evt|" + path + "}'");
      awaitNone("idempotency_key where answer like '%" + first + "%'");
      assertThat(Http.send(emit).expect(202).at("/events/0/id")).isNotEqualTo(first);
    }
  }

  @Test
  void aSettledNotificationExpiresAndAStashedOneStays() {
    try (SendingNumber sending = SendingNumber.create().withOpenWindows(ANN)) {
      Notified sent = sending.send(ANN, SendingNumber.text("sent"));
      sent.await("accepted");
      Notified stashed = sending.send(BOB, SendingNumber.text("stashed"));
      stashed.await("stashed");
      String theirs =
          "conversation_id in (select id from conversation where profile = '"
              + sending.number().name()
              + "')";
      Wait.until(
          "the interaction request",
          () -> postgres.column("select 1 from sent_message where " + theirs).size() == 2);

      postgres.execute(
          "update notification set id = %s where %s; update sent_message set notification_id = %s where %2$s"
              .formatted(idAged(31), theirs, idAged(31).replace("id::", "notification_id::")));
      awaitNone("sent_message where " + theirs);

      assertThat(postgres.column("select status from notification where " + theirs))
          .containsExactly("stashed");
    }
  }

  @Test
  void aLockedRowHoldsUpNoOther() throws SQLException {
    number.receive(Meta.text(ANN, "locked"), Meta.text(BOB, "free"));
    number.stubSession(ANN, "ORDER");
    number.stubSession(BOB, "ORDER");
    postgres.execute(
        "update conversation set stubsession_expires_at = now() - interval '8 days' + interval '1"
            + " second' where profile = '"
            + number.name()
            + "'");
    try (Connection other = postgres.connect()) {
      other.setAutoCommit(false);
      other
          .createStatement()
          .execute("select from conversation where " + messagesOf(ANN) + " for update");
      awaitNone("conversation where stubsession_stubref is not null and " + messagesOf(BOB));
    }
    awaitNone("conversation where stubsession_stubref is not null and " + messagesOf(ANN));
  }

  /** A new table must be given a sweep, or a place here. */
  @Test
  void everyTableExpiresOrIsKeptOnPurpose() {
    List<String> kept =
        List.of(
            "flyway_schema_history",
            "profile",
            "conversation_identifier",
            "conversation_sweep",
            "lease",
            "send_rate",
            "subscription_topic");
    List<String> followOthers =
        List.of(
            "file_chunk",
            "registration_pattern",
            "released_identifier",
            "absorbed_conversation",
            "conversation_activity",
            "refused_record");
    List<String> emptiedByWork = List.of("outbox", "delivery_lane");
    assertThat(postgres.column("select tablename from pg_tables where schemaname = 'public'"))
        .isSubsetOf(
            Stream.of(
                    ExpiryRules.all(Duration.ZERO, Duration.ZERO).stream()
                        .map(ExpiryRule::table)
                        .toList(),
                    kept,
                    followOthers,
                    emptiedByWork)
                .flatMap(List::stream)
                .toList());
  }
}
