package dev.switchboard.console;

import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanation;

/** A message with its explanation, as the way that it took. */
public record RouteView(LogEntry line, Explanation explanation) {
  /** Whether a record or a delivery is still on its way, so that the page is worth refreshing. */
  public boolean unsettled() {
    return waiting()
        || explanation.deliveries().stream()
            .anyMatch(delivery -> delivery.status().equals("pending"));
  }

  public boolean waiting() {
    return explanation.records().stream().anyMatch(Explanation.KafkaRecord::waiting);
  }
}
