package dev.switchboard.inbound.log.explanation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.Topics;
import dev.switchboard.bus.delivery.Delivery;
import dev.switchboard.bus.delivery.DeliveryRepository;
import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.outbox.PublishReceipts;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PatternShape;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
import dev.switchboard.inbound.log.explanation.Explanation.KafkaRecord;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Explains a log entry from its stored evidence and the state of its records and deliveries. */
@Singleton
public final class Explanations {
  private static final int MAX_DELIVERIES = 100;

  private final Database database;
  private final PublishReceipts receipts;
  private final DeliveryRepository deliveries;
  private final Topics topics;

  Explanations(
      Database database, PublishReceipts receipts, DeliveryRepository deliveries, Topics topics) {
    this.database = database;
    this.receipts = receipts;
    this.deliveries = deliveries;
    this.topics = topics;
  }

  public Explanation of(LogEntry entry) {
    return database.apiEntityTransaction((sql, now) -> explain(sql, entry));
  }

  private Explanation explain(Sql sql, LogEntry entry) {
    // If a parked entry has been routed since it was loaded, the new evidence does not fit it.
    StoredEvidence evidence =
        StoredEvidence.read(entry.parkedReason == null ? MessageLog.evidence(sql, entry.id) : null);
    List<FiredRegistration> fired = requireNonNullElse(evidence.fired(), List.of());
    List<Explanation.Row> rows =
        evidence.routing() == null ? List.of() : RoutingRowExplainer.of(evidence.routing());
    List<UUID> events =
        IntStream.range(0, entry.paths().size())
            .mapToObj(index -> Ids.recordOf(entry.id, index))
            .toList();
    return new Explanation(
        ExplanationSummary.of(entry, rows, fired.size() + evidence.moreFired()),
        rows,
        entry.paths(),
        fired.stream().map(one -> firing(entry, one)).toList(),
        evidence.moreFired(),
        records(sql, entry, events, fired),
        deliveries.ofEvents(events, MAX_DELIVERIES));
  }

  private Explanation.Firing firing(LogEntry entry, FiredRegistration fired) {
    List<String> path = PathPattern.segments(entry.paths().get(fired.event()));
    String pattern = requireNonNull(new PatternShape(fired.shape()).patternFor(path));
    return new Explanation.Firing(
        fired.registration(), fired.name(), pattern, fired.once(), result(fired));
  }

  private String result(FiredRegistration fired) {
    if (fired.topic() != null) {
      return "It copied the event to " + topics.subscription(fired.topic()) + ".";
    }
    if (fired.stubref() != null) {
      return "It asked " + fired.stubref() + " to run " + fired.actionName() + ".";
    }
    return fired.webhook()
        ? "It queued the event for its webhook."
        : "Its template failed, which left a dead letter.";
  }

  private List<KafkaRecord> records(
      Sql sql, LogEntry entry, List<UUID> events, List<FiredRegistration> fired) {
    ProfileId profile = entry.profileId();
    String key = entry.peer == null ? profile.key() : profile.conversationKey(entry.peer);
    List<KafkaRecord> records = new ArrayList<>();
    events.forEach(
        event ->
            records.add(locate(sql, event, topics.of(requireNonNull(entry.mechanism())), key)));
    Route route = entry.summary().route();
    if (route != null && route.stubref() != null && route.action() != null) {
      records.add(
          locate(sql, Ids.recordOf(entry.id, events.size()), topics.actions(), route.stubref()));
    }
    for (FiredRegistration one : fired) {
      if (one.topic() != null) {
        records.add(locate(sql, events.get(one.event()), topics.subscription(one.topic()), key));
      } else if (one.actionId() != null) {
        records.add(locate(sql, one.actionId(), topics.actions(), requireNonNull(one.stubref())));
      }
    }
    if (records.stream().anyMatch(KafkaRecord::waiting)) {
      for (Delivery.RefusedRecord refused : deliveries.refusedRecordsOf(events)) {
        records.replaceAll(
            record ->
                record.waiting()
                        && record.id().equals(refused.id())
                        && record.topic().equals(refused.topic())
                    ? record.asRefused()
                    : record);
      }
    }
    // Two registrations that copy to the same topic write the same record twice.
    return records.stream().distinct().toList();
  }

  private KafkaRecord locate(Sql sql, UUID id, String topic, String key) {
    return receipts
        .find(sql, topic, id)
        .map(at -> new KafkaRecord(id, topic, key, false, false, at.partition(), at.offset()))
        .orElse(new KafkaRecord(id, topic, key, /* waiting= */ true, false, null, null));
  }
}
