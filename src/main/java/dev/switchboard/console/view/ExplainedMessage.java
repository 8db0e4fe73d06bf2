package dev.switchboard.console.view;

import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanation;

/** A log entry with the explanation of where it went. */
public record ExplainedMessage(LogEntry entry, Explanation explanation) {
  /** Returns true if a record or a delivery is pending, so that the page should refresh itself. */
  public boolean inProgress() {
    return waitsForKafka()
        || explanation.deliveries().stream()
            .anyMatch(delivery -> delivery.status().equals("pending"));
  }

  public boolean waitsForKafka() {
    return explanation.records().stream().anyMatch(Explanation.KafkaRecord::waiting);
  }
}
