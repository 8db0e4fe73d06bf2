package dev.switchboard.inbound.publish;

import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.conversation.ConversationData;
import dev.switchboard.conversation.ConversationTable;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.TrafficCounter;
import dev.switchboard.inbound.log.explanation.EvidenceWriter;
import dev.switchboard.inbound.log.search.SearchKeys;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jboss.logging.Logger;

/** Writes the message log. The SQL is written by hand, so that one statement serves a batch. */
@Singleton
final class LogWriter implements ConversationData {
  private static final Logger LOG = Logger.getLogger(LogWriter.class);
  private static final ConversationTable TABLE = new ConversationTable("message_log");

  private final MessageCounts counts;
  private final EvidenceWriter evidence;
  private final TrafficCounter traffic;

  record ParkedItem(UUID id, Instant receivedAt, InboundItem item, String reason) {}

  LogWriter(EvidenceWriter evidence, TrafficCounter traffic, MessageCounts counts) {
    this.counts = counts;
    this.evidence = evidence;
    this.traffic = traffic;
  }

  void appendRouted(
      Sql sql, Instant now, List<RoutedItem> rows, Map<UUID, List<FiredRegistration>> fired) {
    // A path holds no white space, so a space can join them.
    sql.update(
        """
        insert into message_log (id, channel, profile, received_at, raw, raw_file, conversation_id, peer, route_kind, stubref, mechanism, paths, event_body, evidence, sender, keyword, routed_at)
        select id, channel, profile, received_at, raw, raw_file, conversation_id, peer, kind, stubref, mechanism, string_to_array(paths, ' '), body, evidence, sender, keyword, ?
        from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
          as new (id, channel, profile, received_at, raw, raw_file, conversation_id, peer, kind, stubref, mechanism, paths, body, evidence, sender, keyword)
        """,
        now,
        Column.uuid(rows, row -> row.source().id()),
        Column.text(rows, row -> row.source().profile().channel()),
        Column.text(rows, row -> row.source().profile().name()),
        Column.time(rows, row -> row.source().receivedAt()),
        Column.bytes(rows, row -> row.source().raw()),
        Column.uuid(rows, row -> row.source().rawFile()),
        Column.uuid(rows, row -> row.conversation() == null ? null : row.conversation().id()),
        Column.text(rows, RoutedItem::peer),
        Column.text(rows, row -> row.decision().route().kind().label()),
        Column.text(rows, row -> row.decision().route().stubref()),
        Column.text(rows, row -> row.decision().mechanism().label()),
        Column.text(rows, row -> String.join(" ", row.decision().paths())),
        Column.text(rows, row -> row.body().text()),
        Column.text(rows, row -> evidence.write(row.evidence(), row.firedAmong(fired))),
        Column.text(rows, row -> SearchKeys.sender(row.from(), row.peer())),
        Column.text(rows, row -> SearchKeys.keyword(row.decision().route())));
    sql.afterCommit(
        () ->
            rows.forEach(
                row -> count(now, row.source().profile(), row.decision().route().kind().label())));
  }

  void appendParked(Sql sql, List<ParkedItem> rows) {
    sql.update(
        """
        insert into message_log (id, channel, profile, received_at, raw, raw_file, parked_reason, retry_input, dedupe_key)
        select * from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        Column.uuid(rows, ParkedItem::id),
        Column.text(rows, row -> row.item().profile().id().channel()),
        Column.text(rows, row -> row.item().profile().name()),
        Column.time(rows, ParkedItem::receivedAt),
        Column.bytes(rows, row -> row.item().raw()),
        Column.uuid(rows, row -> row.item().rawFile()),
        Column.text(rows, row -> Text.clean(row.reason())),
        Column.bytes(rows, row -> row.item().retryInput()),
        Column.uuid(rows, row -> row.item().dedupeKeys().get(0)));
    sql.afterCommit(
        () -> {
          rows.forEach(row -> count(row.receivedAt(), row.item().profile().id(), LogEntry.PARKED));
          LOG.warnf(
              "Parked %d item(s); the first is /api/v1/messages/%s", rows.size(), rows.get(0).id());
        });
  }

  private void count(Instant time, ProfileId profile, String route) {
    counts.add(profile.channel(), route, 1);
    traffic.count(time, profile.channel(), route);
  }

  @Override
  public boolean moveChunk(Sql sql, UUID absorbed, UUID survivor) {
    return TABLE.moveChunk(sql, absorbed, survivor);
  }

  @Override
  public boolean deleteChunk(Sql sql, ErasureScope scope) {
    return TABLE.deleteChunk(sql, scope);
  }
}
