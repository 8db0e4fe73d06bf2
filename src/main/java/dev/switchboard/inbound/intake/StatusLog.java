package dev.switchboard.inbound.intake;

import dev.switchboard.bus.Bus;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;

/** Logs and publishes the statuses that no webhook brought. */
@Singleton
public final class StatusLog {
  private final RoutingTable table;
  private final LogWriter log;
  private final Bus bus;

  StatusLog(RoutingTable table, LogWriter log, Bus bus) {
    this.table = table;
    this.log = log;
    this.bus = bus;
  }

  /** Call it under the conversations' locks, after they are saved. */
  public void publish(Sql sql, Instant now, List<NotificationStatusEvent> statuses) {
    List<RoutedItem> rows =
        statuses.stream().map(status -> RoutedItem.ofOwn(table, status, now)).toList();
    log.appendRouted(
        sql, rows, bus.publish(sql, RoutedItem.publications(rows)), UnaryOperator.identity(), now);
  }
}
