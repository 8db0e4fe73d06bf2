package dev.switchboard.inbound.intake;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A stuck lock or a slow request delays only the conversation that it concerns. */
class IsolationIT {
  private static final String ANN = "27820000001";
  private static final String FALLBACKS = "switchboard_intake_fallbacks_total{reason=\"%s\"";

  private final WhatsAppNumber number = WhatsAppNumber.create();
  private final Postgres postgres = Shared.NODE.postgres();

  @Test
  void aLockedOneShotThatLosesMakesNobodyWait() throws SQLException {
    UUID loser = register("*", "remove", "loser");
    register("from." + ANN, "keep", "winner");

    try (Connection other = postgres.connect()) {
      hold(other, "select from registration where id = '" + loser + "' for update");
      number.receive(Meta.text(ANN, "hi"));
    }

    assertThat(actions()).containsExactly("winner hi");
  }

  @Test
  void aLockedOneShotDelaysOnlyItsWinnerWhoseMessagesKeepTheirOrder() throws SQLException {
    UUID oneShot = register("from." + ANN, "remove", "once");
    double before = fallbacks("registration_lock");
    CompletableFuture<Http.Answer> first;
    CompletableFuture<Http.Answer> second;

    try (Connection other = postgres.connect()) {
      hold(other, "select from registration where id = '" + oneShot + "' for update");
      first = post(ANN, "first");
      awaitALockWait();
      second = post(ANN, "second");
      othersPass();
      assertThat(List.of(first, second)).noneMatch(CompletableFuture::isDone);
    }

    first.join().expectReceipt(1, 0, 0);
    second.join().expectReceipt(1, 0, 0);
    assertThat(actions()).containsExactly("once first");
    assertThat(fallbacks("registration_lock")).isEqualTo(before + 1);
    Shared.NODE.awaitOutput("(registration_lock)");
  }

  @Test
  void aLockedIdentifierCostsOneFallbackHoweverOftenItsOwnerWrites() throws SQLException {
    number.stubSession(ANN, "STUB");
    String key =
        postgres
            .column(
                "select key from conversation_identifier join conversation on id = conversation_id"
                    + (" where profile = '" + number.name() + "'"))
            .get(0);
    HTTP.delete(number.conversation(ANN)).expect(204);
    double before = fallbacks("lock_timeout");
    CompletableFuture<Http.Answer> first;
    List<CompletableFuture<Http.Answer>> later;

    try (Connection frozenNode = postgres.connect()) {
      hold(
          frozenNode,
          """
          with opened as (insert into conversation (id, channel, profile, peer) values (gen_random_uuid(), '', '', '') returning id)
          insert into conversation_identifier (key, conversation_id, value) select '%s', id, '' from opened
          """
              .formatted(key));
      first = post(ANN, "first");
      Wait.until("the fallback", () -> fallbacks("lock_timeout") > before);
      later = IntStream.range(0, 10).mapToObj(i -> post(ANN, "later")).toList();
      othersPass();
      assertThat(fallbacks("lock_timeout")).isEqualTo(before + 1);
    }

    first.join().expectReceipt(1, 0, 0);
    later.forEach(answer -> answer.join().expectReceipt(1, 0, 0));
    assertThat(number.events())
        .filteredOn(event -> event.key().endsWith(ANN))
        .extracting(event -> event.at("/message/text"))
        .hasSize(11)
        .startsWith("first");
  }

  @Test
  void aRequestWhoseStatementTimesOutFailsWithoutItsBatch() throws SQLException {
    // One request waits at an advisory lock, so that the others gather into one batch behind it.
    postgres.execute(
        """
        create function dawdle_in_intake() returns trigger language plpgsql set lock_timeout = 0 as $$ begin
          if new.peer = '27820000002' then perform pg_advisory_xact_lock_shared(11); end if;
          if new.peer = '%s' then raise 'canceling statement' using errcode = 'query_canceled'; end if;
          return new;
        end $$;
        create trigger dawdle before insert on message_log for each row when (new.profile = '%s') execute function dawdle_in_intake()
        """
            .formatted(ANN, number.name()));
    try {
      CompletableFuture<Http.Answer> slow;
      try (Connection other = postgres.connect()) {
        hold(other, "select pg_advisory_xact_lock(11)");
        slow = post("27820000002", "slow");
        awaitALockWait();
        CompletableFuture<Http.Answer> timingOut = post(ANN, "times out");
        othersPass();
        timingOut.join().expect(503);
        assertThat(slow).isNotDone();
      }
      slow.join().expectReceipt(1, 0, 0);
      assertThat(fallbacks("statement_timeout")).isGreaterThanOrEqualTo(2);
    } finally {
      postgres.execute("drop function dawdle_in_intake cascade");
    }
  }

  private void othersPass() {
    IntStream.range(10, 40)
        .mapToObj(i -> post("278300000" + i, "passes"))
        .toList()
        .forEach(answer -> answer.join().expectReceipt(1, 0, 0));
  }

  private void awaitALockWait() {
    Wait.until(
        "a wait for the lock",
        () -> !postgres.column("select pid from pg_locks where not granted").isEmpty());
  }

  private CompletableFuture<Http.Answer> post(String from, String text) {
    return Http.sendAsync(
        number.request(number.bodyWith(Meta.list("messages", Meta.text(from, text)))));
  }

  private UUID register(String below, String method, String action) {
    UUID id = UUID.randomUUID();
    HTTP.put(
            "/registrations/" + id,
            """
            {'on_trigger_method':'%s','events':{'e':{'mechanism':'cbh','path':'%s.%s','timeout_seconds':120}},
             'trigger_stubaction':{'stubref':'STUB','action_name':'%s','message':'{{message.text}}'}}
            """
                .formatted(method, number.incoming(), below, action))
        .expect(201);
    return id;
  }

  private List<String> actions() {
    return number.actions().stream()
        .map(action -> action.at("/action_name") + " " + action.at("/message"))
        .toList();
  }

  private static double fallbacks(String reason) {
    return HTTP.metric(FALLBACKS.formatted(reason));
  }

  /** Runs the statement in a transaction that stays open until the connection is closed. */
  private static void hold(Connection connection, String sql) throws SQLException {
    connection.setAutoCommit(false);
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }
}
