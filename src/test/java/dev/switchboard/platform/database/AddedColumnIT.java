package dev.switchboard.platform.database;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** A later release may add a column to any table while this one's nodes are running. */
class AddedColumnIT {
  /** The driver prepares a statement on the server at its fifth use on a connection. */
  private static final int ROUNDS = 12;

  private final Postgres postgres = Shared.NODE.postgres();

  @Test
  void noPreparedStatementFails() {
    try (SendingNumber sending = SendingNumber.create();
        Receiver receiver = new Receiver()) {
      HTTP.put(
              "/registrations/" + UUID.randomUUID(),
              "{'events':{'e':{'mechanism':'cbh','path':'%s.from.#','timeout_seconds':120}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
                  .formatted(sending.number().incoming(), receiver.url("/hook"), Receiver.SECRET))
          .expect(201);
      converse(sending, receiver, ROUNDS);
      int logged = Shared.NODE.output().length();

      alterEveryTable("add column added_later int");
      try {
        converse(sending, receiver, 3);
      } finally {
        alterEveryTable("drop column added_later");
      }

      assertThat(Shared.NODE.output().substring(logged)).doesNotContain("cached plan");
    }
  }

  private static void converse(SendingNumber sending, Receiver receiver, int rounds) {
    int calls = receiver.calls("/hook").size();
    for (int i = 0; i < rounds; i++) {
      sending.number().receive(Meta.text(SendingNumber.ANN, "hello"));
      sending.report(sending.deliver(SendingNumber.ANN, SendingNumber.text("hi")).status("read"));
      sending.conversation(SendingNumber.ANN);
      sending.number().log("");
    }
    receiver.awaitCalls("/hook", calls + rounds);
    assertThat(sending.number().events()).isNotEmpty();
  }

  /** Each table has its own transaction, so that this cannot deadlock with the node. */
  private void alterEveryTable(String change) {
    postgres
        .column("select tablename from pg_tables where schemaname = 'public'")
        .forEach(table -> postgres.execute("alter table " + table + " " + change));
  }
}
