package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static dev.switchboard.harness.SendingNumber.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.Wait;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One conversation's trouble holds up no other. */
class SendIsolationIT {
  private static final int LARGE = 700;
  private static final String INVALID_DATA = "raise 'Refused' using errcode = '22000'";

  private final SendingNumber wa = SendingNumber.create().withOpenWindows(BOB);
  private final Postgres postgres = Shared.NODE.postgres();

  @AfterEach
  void close() {
    postgres.execute("drop function if exists refuse_notification cascade");
    HTTP.delete(wa.number().conversation(ANN)).expect(204);
    wa.close();
  }

  @Test
  void aReplyReleasesALargeStashInChunksAndInOrder() {
    stashMany();
    wa.withOpenWindows(ANN);
    Notified newer = wa.send(ANN, text("newer"));

    assertThat(newer.receipt().path("status").asText()).isEqualTo("queued");
    Wait.until("the whole stash", () -> count("status = 'stashed'") == 0);
    assertThat(largestTransaction("status = 'queued'")).isLessThan(LARGE / 2);
    Wait.withTimeout().atMost(Duration.ofSeconds(60)).until(() -> wa.sentTexts().size() > 210);
    assertThat(wa.sentTexts().subList(1, 211))
        .containsExactlyElementsOf(IntStream.range(0, 210).mapToObj(i -> "m" + i).toList());
  }

  @Test
  void aReplyAfterRejectSendsNothingOfALargeStash() {
    stashMany();
    wa.number()
        .receive(
            Meta.message(ANN, "'type':'button','button':{'payload':'reject','text':'No'}"),
            Meta.text(ANN, "Hello again"));
    wa.deliver(ANN, text("newer"));

    Wait.until("the whole stash", () -> count("status = 'rejected'") == LARGE);
    assertThat(largestTransaction("status = 'rejected'")).isLessThan(LARGE / 2);
    assertThat(wa.sentTexts()).containsExactly("general_interaction_request", "newer");
  }

  @Test
  void anOutcomeThatCannotBeStoredCostsNoOtherAndKeepsItsMeaning() {
    onUpdate("new.progress like '%Unstorable%'", INVALID_DATA);
    wa.withOpenWindows(ANN).meta().once("/messages", MetaStandIn.error(400, 131056, "Unstorable"));
    StandIn.Hold hold = wa.meta().hold("/messages");
    List<Notified> both = List.of(wa.send(ANN, text("one")), wa.send(BOB, text("two")));
    wa.meta().awaitCalls("/messages", 2);
    hold.release();

    both.forEach(one -> one.await("accepted"));
    assertThat(wa.sentTexts()).containsExactlyInAnyOrder("one", "two");
  }

  @ParameterizedTest
  @ValueSource(strings = {INVALID_DATA, "raise 'Refused'", "perform pg_sleep(60)"})
  void aNotificationThatCannotBeClaimedHoldsUpNoOther(String trouble) {
    onUpdate("new.parts like '%Unclaimable%'", trouble);
    Notified stuck = wa.withOpenWindows(ANN).send(ANN, text("Unclaimable"));

    wa.deliver(BOB, text("free"));
    assertThat(stuck.status()).isEqualTo("queued");
  }

  @Test
  void anOutcomeThatWaitsForALockHoldsUpNoOther() throws SQLException {
    StandIn.Hold hold = wa.withOpenWindows(ANN).meta().hold("/messages");
    Notified locked = wa.send(ANN, text("locked"));
    wa.meta().awaitCalls("/messages", 1);
    try (Connection frozen = postgres.connect()) {
      frozen.setAutoCommit(false);
      frozen
          .createStatement()
          .execute("select from notification where id = '" + locked.id() + "' for update");
      hold.release();
      wa.meta().await(1);

      wa.deliver(BOB, text("free"));
    }
    locked.await("accepted");
  }

  /** Stashes one notification, and copies its row, which is quicker than the API. */
  private void stashMany() {
    Notified first = wa.send(ANN, text("m0"));
    wa.meta().await(1);
    postgres.execute(
        """
        insert into notification (id, conversation_id, status, priority, is_request, due_at, terms, parts, progress)
        select (substr(id::text, 1, 24) || lpad(copy::text, 12, '0'))::uuid, conversation_id, status, priority, is_request,
          due_at + copy * interval '1 ms', terms, replace(parts, '"m0"', '"m' || copy || '"'), progress
        from notification, generate_series(1, %d) as copy where id = '%s' order by copy
        """
            .formatted(LARGE - 1, first.id()));
  }

  private int count(String condition) {
    return Integer.parseInt(postgres.column("select count(*)" + own(condition)).get(0));
  }

  /** Returns the most of these rows that one transaction wrote. */
  private int largestTransaction(String condition) {
    return Integer.parseInt(
        postgres
            .column("select count(*)" + own(condition) + " group by xmin::text order by 1 desc")
            .get(0));
  }

  private String own(String condition) {
    return " from notification where terms like '%\""
        + wa.number().name()
        + "\"%' and "
        + condition;
  }

  private void onUpdate(String condition, String statement) {
    postgres.execute(
        """
        create function refuse_notification() returns trigger language plpgsql
          as $$ begin %s; return new; end $$;
        create trigger refuse before update on notification for each row when (%s)
          execute function refuse_notification()
        """
            .formatted(statement, condition));
  }
}
