package dev.switchboard.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Wait;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Alternates runs of the main workload with and without the data for explanations and searches. */
record ExplanationCost(Rig rig) {
  private static final int PAIRS = Integer.getInteger("pairs", 7);
  private static final String INDEXES =
      "indexname in ('message_log_stream', 'message_log_sender', 'message_log_keyword')";

  void measure(Workload product) throws IOException {
    List<String> indexes =
        rig.servers.postgres().column("select indexdef from pg_indexes where " + INDEXES);
    assertThat(indexes).hasSize(3);
    keep(false, indexes);
    rig.saturate(product, Rig.RUN);
    List<Double> ratios = new ArrayList<>();
    for (int pair = 0; pair < PAIRS; pair++) {
      // Each goes first in turn, so that drift favours neither.
      double first = rate(product, pair % 2 == 0, indexes);
      double second = rate(product, pair % 2 != 0, indexes);
      double with = pair % 2 == 0 ? first : second;
      double without = pair % 2 == 0 ? second : first;
      System.out.printf(Locale.ROOT, "   with %,.0f, without %,.0f messages/s%n", with, without);
      ratios.add(with / without);
    }
    keep(true, indexes);
    Collections.sort(ratios);
    System.out.printf(
        Locale.ROOT,
        "%-44s %7.2f (pairs from %.2f to %.2f)%n",
        "with explanations / without",
        ratios.get(PAIRS / 2),
        ratios.get(0),
        ratios.get(PAIRS - 1));
  }

  private double rate(Workload product, boolean kept, List<String> indexes) throws IOException {
    keep(kept, indexes);
    double rate = rig.saturate(product, Rig.RUN).rate();
    assertThat(
            rig.servers
                .postgres()
                .column(
                    "select exists (select from message_log where evidence is not null) union all"
                        + " select exists (select from relay_receipt)"))
        .containsOnly(kept ? "t" : "f");
    return rate;
  }

  private void keep(boolean kept, List<String> indexes) {
    Postgres postgres = rig.servers.postgres();
    Http.send(rig.node.http().api("/explanations/" + kept).PUT(HttpRequest.BodyPublishers.noBody()))
        .expect(204);
    Wait.until("an empty outbox", () -> postgres.column("select 1 from outbox limit 1").isEmpty());
    rig.seed.emptyLog();
    postgres.execute(
        "truncate relay_receipt; drop index if exists message_log_stream, message_log_sender,"
            + " message_log_keyword");
    if (kept) {
      indexes.forEach(postgres::execute);
    }
    postgres.execute("checkpoint");
  }
}
