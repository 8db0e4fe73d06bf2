package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.LimitedTopic;
import dev.switchboard.harness.Wait;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** The dead letter of a record that was too large for its topic. */
final class StoredRefusedRecords implements Stored {
  private static final String LETTER = "refused record";
  private static final String TOPIC = "heimdall.sub.small";

  @Override
  public void write(Site site) {
    LimitedTopic.create(site.node.kafka(), TOPIC, 100);
    BusCalls.register(site, "small", "evt", "refused.record", "'trigger_topic':{'name':'small'}");
    BusCalls.emit(site, "evt", "refused.record", "too large");
    String letters = "/deliveries?registration=00000000-0000-0000-0000-000000000000";
    site.facts.put(
        LETTER,
        Wait.withTimeout()
            .alias("the dead letter")
            .until(() -> site.http.get(letters).at("/items/0/id"), id -> !id.isEmpty()));
    site.remember("/deliveries/" + site.facts.get(LETTER));
  }

  /** The new build has a new broker, on which the topic has no low limit. */
  @Override
  public List<DynamicTest> checks(Site site) {
    if (!site.facts.all().has(LETTER)) {
      return List.of();
    }
    return List.of(
        dynamicTest(
            "a refused record can be retried",
            () -> {
              site.http.post("/deliveries/" + site.facts.get(LETTER) + "/retry", "").expect(202);
              assertThat(site.kafka.settled(record -> record.topic().equals(TOPIC)))
                  .extracting(record -> record.at("/data/word"))
                  .containsExactly("too large");
            }));
  }
}
