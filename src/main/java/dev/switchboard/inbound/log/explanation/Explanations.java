package dev.switchboard.inbound.log.explanation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.FiredRegistration;
import dev.switchboard.bus.Topics;
import dev.switchboard.bus.delivery.DeliveryRepository;
import dev.switchboard.bus.outbox.PublishReceipts;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PatternShape;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.MessageLog;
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
  private final MessageLog log;
  private final PublishReceipts receipts;
  private final DeliveryRepository deliveries;
  private final Topics topics;

  Explanations(
      Database database,
      MessageLog log,
      PublishReceipts receipts,
      DeliveryRepository deliveries,
      Topics topics) {
    this.database = database;
    this.log = log;
    this.receipts = receipts;
    this.deliveries = deliveries;
    this.topics = topics;
  }

  public Explanation of(LogEntry entry) {
    StoredEvidence evidence = StoredEvidence.read(log.evidence(entry.id));
    return database.withEntities((sql, now) -> explain(sql, entry, evidence));
  }

  private Explanation explain(Sql sql, LogEntry entry, StoredEvidence evidence) {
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
        firings(entry, fired),
        evidence.moreFired(),
        records(sql, entry, events, fired),
        deliveries.ofEvents(events, MAX_DELIVERIES));
  }

  private List<Explanation.Firing> firings(LogEntry entry, List<FiredRegistration> fired) {
    return fired.stream()
        .map(
            registration ->
                new Explanation.Firing(
                    registration.registration(),
                    registration.name(),
                    requireNonNull(
                        new PatternShape(registration.shape())
                            .patternFor(
                                PathPattern.segments(entry.paths().get(registration.event())))),
                    registration.once(),
                    result(registration)))
        .toList();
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

  private List<Explanation.KafkaRecord> records(
      Sql sql, LogEntry entry, List<UUID> events, List<FiredRegistration> fired) {
    ProfileId profile = entry.profileId();
    String key = entry.peer == null ? profile.key() : profile.conversationKey(entry.peer);
    List<Explanation.KafkaRecord> records = new ArrayList<>();
    events.forEach(
        event ->
            records.add(locate(sql, event, topics.of(requireNonNull(entry.mechanism())), key)));
    Route route = entry.summary().route();
    if (route != null && route.stubref() != null && route.action() != null) {
      records.add(
          locate(sql, Ids.recordOf(entry.id, events.size()), topics.actions(), route.stubref()));
    }
    for (FiredRegistration registration : fired) {
      if (registration.topic() != null) {
        records.add(
            locate(
                sql,
                events.get(registration.event()),
                topics.subscription(registration.topic()),
                key));
      } else if (registration.actionId() != null) {
        records.add(
            locate(
                sql,
                registration.actionId(),
                topics.actions(),
                requireNonNull(registration.stubref())));
      }
    }
    // Two registrations with registration topic write the same record twice.
    return records.stream().distinct().toList();
  }

  private Explanation.KafkaRecord locate(Sql sql, UUID id, String topic, String key) {
    return receipts
        .find(sql, topic, id)
        .map(
            position ->
                new Explanation.KafkaRecord(
                    id, topic, key, false, position.partition(), position.offset()))
        .orElse(new Explanation.KafkaRecord(id, topic, key, true, null, null));
  }
}
