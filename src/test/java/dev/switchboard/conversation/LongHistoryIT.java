package dev.switchboard.conversation;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Histories;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Merges and erasures work in steps. A locked row stops them partway, so that tests can look. */
@SuppressWarnings("try") // A connection is held only for its locks.
class LongHistoryIT {
  private static final String OLDER = "27825550301";
  private static final String YOUNGER = "27825550302";
  private static final List<String> TABLES =
      List.of("message_log", "notification", "sent_message", "specific_reply", "file");

  private final Postgres postgres = Shared.NODE.postgres();
  private final Histories histories = new Histories(postgres);
  private final SendingNumber sending = SendingNumber.create();
  private final WhatsAppNumber number = sending.number();

  @AfterEach
  void close() {
    sending.close();
  }

  @Test
  void aMergeDoesNotWaitForItsRowsAndTheyAreReadMeanwhile() throws SQLException {
    number.receive(Meta.text(OLDER, "older"));
    String survivor = idOf(OLDER);
    String absorbed = withHistory(YOUNGER, 1_200);
    Notified sent = sending.send(YOUNGER, SendingNumber.text("before the merge"));
    sent.await("accepted");
    number.specificReply(YOUNGER, "wamid.unmoved", "unmoved");
    long logged = histories.count("message_log", "profile = '" + number.name() + "'");

    try (Connection log = histories.lock("select from message_log where " + absorbed);
        Connection replies = histories.lock("select from specific_reply where " + absorbed);
        Connection sends = histories.lock("select from notification where " + absorbed)) {
      merge();

      List<JsonNode> entries = wholeLog(OLDER);
      assertThat(entries).hasSize((int) logged + 1);
      assertThat(entries)
          .extracting(entry -> entry.get("conversation_id").asText())
          .containsOnly(survivor);
      number.receive(Meta.reply(OLDER, "yes", "wamid.unmoved"));
      assertThat(number.log("&limit=1").at("/0/route/kind").asText()).isEqualTo("specificreply");
      assertThat(sent.status()).isEqualTo("accepted");
      sending.deliver(OLDER, SendingNumber.text("during the merge"));
    }

    Wait.until("the end of the merge", () -> rowsOf(absorbed) == 0);
    assertThat(histories.count("file", "conversation_id = '" + survivor + "'")).isEqualTo(1_201);
    Wait.until(
        "one conversation",
        () -> histories.count("conversation", "profile = '" + number.name() + "'") == 1);
    HTTP.delete(number.conversation(OLDER)).expect(204);
  }

  @Test
  void theMessageThatMergesReleasesAStashThatIsStillMoving() {
    number.receive(Meta.anonymous("'from_user_id':'ZA.301','type':'text','text':{'body':'hi'}"));
    String survivor = "conversation_id = '" + idOf("ZA.301") + "'";
    Notified first = sending.send(YOUNGER, SendingNumber.text("stashed"));
    first.await("stashed");
    sending.meta().await(1);
    histories.copy("notification", "id = '" + first.id() + "'", 1_700);
    StandIn.Hold hold = sending.meta().hold("/messages");

    number.receive(
        Meta.message(YOUNGER, "'from_user_id':'ZA.301','type':'text','text':{'body':'me'}"));

    Wait.withTimeout()
        .atMost(Duration.ofSeconds(30))
        .until(
            () ->
                histories.count(
                        "notification", survivor + " and status = 'queued' and not is_request")
                    == 1_701);
    HTTP.delete(number.conversation(YOUNGER)).expect(204);
    hold.release();
  }

  @Test
  void anErasureDuringAMergeTakesTheRowsThatHaveNotMoved() throws SQLException {
    number.receive(Meta.text(OLDER, "older"));
    String absorbed = withHistory(YOUNGER, 600);
    CompletableFuture<Http.Answer> erasure;

    try (Connection log = histories.lock("select from message_log where " + absorbed)) {
      merge();
      erasure = Http.sendAsync(HTTP.api(number.conversation(OLDER)).DELETE());
      Wait.until(
          "the erasure to wait",
          () ->
              histories.count(
                      "pg_stat_activity",
                      "wait_event_type = 'Lock' and query like 'delete from message_log%'")
                  > 0);
    }

    erasure.join().expect(204);
    assertThat(rowsOf(absorbed)).isZero();
    assertThat(histories.count("conversation", "profile = '" + number.name() + "'")).isZero();
    assertThat(histories.count("delivery", deliveries())).isZero();
  }

  @Test
  void anErasureCommitsEachKindOfRowInChunks() throws SQLException {
    int copies = 5_100;
    String theirs = withHistory(YOUNGER, copies);
    CompletableFuture<Http.Answer> erasure;

    try (Connection last =
        histories.lock("select from file where " + theirs + " order by ctid desc limit 1")) {
      erasure = Http.sendAsync(HTTP.api(number.conversation(YOUNGER)).DELETE());
      Wait.until(
          "everything but some files to go", () -> erasure.isDone() || rowsOf(theirs) <= 500);
      assertThat(erasure).isNotDone();
      assertThat(histories.count("delivery", deliveries())).isZero();
      number.receive(Meta.text(OLDER, "a neighbour"));
    }

    erasure.join().expect(204);
    assertThat(rowsOf(theirs)).isZero();
  }

  @Test
  void anErasureByAReleasedNumberSparesAnOwnerWhoWritesMeanwhile() throws SQLException {
    String theirs = withHistory(YOUNGER, 5_100);
    merge();
    CompletableFuture<Http.Answer> erasure;

    try (Connection last =
        histories.lock("select from file where " + theirs + " order by ctid desc limit 1")) {
      erasure = Http.sendAsync(HTTP.api(number.conversation(YOUNGER)).DELETE());
      Wait.until("the first steps", () -> erasure.isDone() || rowsOf(theirs) < 10_000);
      number.receive(Meta.text(YOUNGER, "the new owner"));
      assertThat(erasure).isNotDone();
    }

    erasure.join().expect(204);
    assertThat(rowsOf(theirs)).isZero();
    assertThat(number.log("")).hasSize(1);
    assertThat(number.log("").findValuesAsText("text")).contains("the new owner");
  }

  @Test
  void aStatusIsErasedThoughALaterResultOfItsBatchMergedItsConversation() throws SQLException {
    sending.withOpenWindows(OLDER, YOUNGER);
    sending.meta().refuse(YOUNGER, 131026);
    sending.meta().alias(OLDER, YOUNGER);
    StandIn.Hold first = sending.meta().hold("/messages");
    Notified refused = sending.send(YOUNGER, SendingNumber.text("refused"));
    sending.meta().awaitCalls("/messages", 1);
    StandIn.Hold second = sending.meta().hold("/messages");
    Notified merging = sending.send(OLDER, SendingNumber.text("merges"));
    sending.meta().awaitCalls("/messages", 2);

    // While no result can be stored, both collect in one batch.
    try (Connection blocking = postgres.connect();
        Statement statement = blocking.createStatement()) {
      blocking.setAutoCommit(false);
      statement.execute("lock table notification");
      first.release();
      awaitTriesToStoreResults(1);
      second.release();
      sending.meta().await(1);
      awaitTriesToStoreResults(3);
    }
    refused.await("failed");
    merging.await("accepted");
    HTTP.delete(number.conversation(OLDER)).expect(204);

    assertThat(number.log("")).isEmpty();
  }

  private void awaitTriesToStoreResults(int count) {
    String blocked =
        "select query_start from pg_stat_activity where wait_event_type = 'Lock' and query like"
            + " 'select id, conversation_id from notification%'";
    Set<String> tries = new HashSet<>();
    Wait.until(
        count + " tries to store results",
        () -> {
          tries.addAll(postgres.column(blocked));
          return tries.size() >= count;
        });
  }

  /** Gives the person this many more rows of each kind, and returns the condition for them. */
  private String withHistory(String peer, int copies) {
    try (Receiver receiver = new Receiver()) {
      receiver.answer("/gone", call -> Receiver.Answer.of(410));
      HTTP.put(
              "/registrations/" + UUID.randomUUID(),
              "{'on_trigger_method':'remove','events':{'e':{'mechanism':'cbh','path':'%s.from.#'}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                  .formatted(number.incoming(), receiver.url("/gone"), Receiver.SECRET))
          .expect(201);
      sending.meta().addMedia("301", "image/png", new byte[] {1});
      number.receive(Meta.message(peer, "'type':'image','image':{'id':'301'}"));
      Wait.until(
          "a dead letter",
          () -> histories.count("delivery", deliveries() + " and status = 'dead'") == 1);
    }
    String theirs = "conversation_id = '" + idOf(peer) + "'";
    Wait.until("the file", () -> histories.count("file", theirs + " and size is not null") == 1);
    sending.deliver(peer, SendingNumber.text("sent"));
    number.specificReply(peer, "wamid.copied", "copied");
    TABLES.forEach(table -> histories.copy(table, theirs, copies));
    histories.copy("delivery", deliveries(), copies);
    return theirs;
  }

  private void merge() {
    number.receive(
        Meta.message(
            YOUNGER,
            "'type':'system','system':{'type':'user_changed_number','wa_id':'" + OLDER + "'}"));
  }

  private List<JsonNode> wholeLog(String peer) {
    List<JsonNode> entries = new ArrayList<>();
    JsonNode page = number.log("&limit=200&peer=" + peer);
    while (!page.isEmpty()) {
      page.forEach(entries::add);
      String last = entries.get(entries.size() - 1).get("id").asText();
      page = number.log("&limit=200&peer=" + peer + "&cursor=" + last);
    }
    return entries;
  }

  private long rowsOf(String condition) {
    String counts =
        TABLES.stream()
            .map(table -> "(select count(*) from " + table + " where " + condition + ")")
            .collect(Collectors.joining(" + "));
    return Long.parseLong(postgres.column("select " + counts).get(0));
  }

  private String deliveries() {
    return "record_key like 'whatsapp:" + number.name() + ":%'";
  }

  private String idOf(String peer) {
    return sending.conversation(peer).get("conversation_id").asText();
  }
}
