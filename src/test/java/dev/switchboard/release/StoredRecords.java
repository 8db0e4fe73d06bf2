package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** Records that Kafka has yet to get, emits with their idempotency keys, and a replay under way. */
final class StoredRecords implements Stored {
  private static final String EMIT = BusCalls.event("evt", "replayed.event", "first");

  @Override
  public void write(Site site) {
    site.facts.put("emit answer", site.postOnce("/emit", "emit-once", EMIT).expect(202).text());
  }

  /** It runs after every other, so that it sees the whole outbox. */
  @Override
  public void interrupt(Site site) {
    site.receiveWhatsApp(Site.text("27820000050", "Unpublished"));
    BusCalls.emit(site, "evt", "orders.7.paid", "unpublished");

    // A replay's first page ends at the last logged message, so this emit is left for the second.
    // The constraint refuses that page, and is not part of the dump.
    BusCalls.emit(site, "evt", "replayed.event", "second");
    Postgres postgres = site.node.postgres();
    postgres.execute("alter table replay add check (published < 2)");
    String replay =
        site.http
            .post(
                "/replays",
                "{'from':'" + Instant.now().minus(Duration.ofHours(1)) + "','path':'replayed.*'}")
            .expect(202)
            .at("/id");
    site.facts.put("replay", replay);
    Wait.until(
        "the replay's first page",
        () -> site.http.get("/replays/" + replay).at("/published").equals("1"));

    postgres
        .column(
            "select json_build_object('topic', topic, 'key', record_key, 'id', ce_id, 'type',"
                + " ce_type, 'value', value) from outbox order by id")
        .forEach(row -> site.facts.all().withArrayProperty("unpublished").add(Facts.json(row)));
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "unpublished records reach Kafka unchanged",
            () -> {
              List<Published> published = site.kafka.settled(record -> true);
              assertThat(site.facts.all().required("unpublished"))
                  .isNotEmpty()
                  .allSatisfy(
                      row ->
                          assertThat(published)
                              .filteredOn(
                                  record ->
                                      record.topic().equals(row.path("topic").asText())
                                          && row.path("id")
                                              .asText()
                                              .equals(record.headers().get("ce_id")))
                              .isNotEmpty()
                              .allSatisfy(
                                  record -> {
                                    assertThat(record.key()).isEqualTo(row.path("key").asText());
                                    assertThat(record.headers())
                                        .containsEntry("ce_type", row.path("type").asText());
                                    assertThat(record.value())
                                        .isEqualTo(Facts.json(row.path("value").asText()));
                                  }));
            }),
        dynamicTest(
            "a replay goes on where it was",
            () -> {
              String replay = site.facts.get("replay");
              Wait.until(
                  "the replay's end",
                  () -> site.http.get("/replays/" + replay).at("/done").equals("true"));
              assertThat(
                      site.kafka.settled(
                          record -> replay.equals(record.headers().get("ce_replayid"))))
                  .extracting(record -> record.at("/data/word"))
                  .containsExactly("first", "second");
            }),
        dynamicTest(
            "a repeated emit gets its first answer",
            () ->
                assertThat(site.postOnce("/emit", "emit-once", EMIT).expect(202).json())
                    .isEqualTo(Facts.json(site.facts.get("emit answer")))));
  }
}
