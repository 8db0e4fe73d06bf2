package dev.switchboard.console.view;

import dev.switchboard.bus.delivery.DeliveryState;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanation;

/** A log entry with the explanation of where it went. */
public record ExplainedMessage(LogEntry entry, Explanation explanation) {
  /** Returns true while a Kafka record or a webhook call is pending. The page then refreshes. */
  public boolean inProgress() {
    return waitsForKafka()
        || explanation.deliveries().stream()
            .anyMatch(delivery -> delivery.status().equals(DeliveryState.PENDING.label()));
  }

  public boolean waitsForKafka() {
    return explanation.records().stream().anyMatch(Explanation.KafkaRecord::waiting);
  }
}
