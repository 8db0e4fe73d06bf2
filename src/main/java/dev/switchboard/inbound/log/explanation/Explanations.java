package dev.switchboard.inbound.log.explanation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.FiredRegistration;
import dev.switchboard.bus.Topics;
import dev.switchboard.bus.delivery.Delivery;
import dev.switchboard.bus.outbox.PublishReceipts;
import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.bus.pattern.PatternShape;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.inbound.log.LogLine;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * Puts a log entry's evidence into words, and adds what has become of its records and deliveries.
 */
@Singleton
public final class Explanations {
  private static final int MOST_DELIVERIES = 100;

  private final PublishReceipts receipts;
  private final Topics topics;

  Explanations(PublishReceipts receipts, SwitchboardConfig config) {
    this.receipts = receipts;
    this.topics = new Topics(config.topicPrefix());
  }

  public Explanation of(Sql sql, LogLine line) {
    StoredEvidence evidence =
        sql
            .query(
                "select evidence from message_log where id = ?",
                row -> StoredEvidence.read(row.getString(1)),
                line.id())
            .stream()
            .findFirst()
            .orElseThrow(() -> RequestException.notFound("The message has just been erased."));
    List<FiredRegistration> fired = requireNonNullElse(evidence.fired(), List.of());
    List<Explanation.Row> rows =
        evidence.sighting() == null ? List.of() : RoutingRowExplainer.of(evidence.sighting());
    List<UUID> events =
        IntStream.range(0, line.paths().size())
            .mapToObj(index -> Ids.recordOf(line.id(), index))
            .toList();
    return new Explanation(
        ExplanationSummary.of(line, rows, fired.size() + evidence.moreFired()),
        rows,
        line.paths(),
        firings(line, fired),
        evidence.moreFired(),
        records(sql, line, events, fired),
        Delivery.ofEvents(sql, events, MOST_DELIVERIES));
  }

  private List<Explanation.Firing> firings(LogLine line, List<FiredRegistration> fired) {
    return fired.stream()
        .map(
            one ->
                new Explanation.Firing(
                    one.registration(),
                    one.name(),
                    requireNonNull(
                        new PatternShape(one.shape())
                            .patternFor(PathPattern.segments(line.paths().get(one.event())))),
                    one.once(),
                    result(one)))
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
      Sql sql, LogLine line, List<UUID> events, List<FiredRegistration> fired) {
    ProfileId profile = new ProfileId(line.channel(), line.profile());
    String key = line.peer() == null ? profile.key() : profile.conversationKey(line.peer());
    List<Explanation.KafkaRecord> records = new ArrayList<>();
    events.forEach(
        event -> records.add(locate(sql, event, topics.of(requireNonNull(line.mechanism())), key)));
    Route route = line.gist().route();
    if (route != null && route.stubref() != null && route.action() != null) {
      records.add(
          locate(sql, Ids.recordOf(line.id(), events.size()), topics.actions(), route.stubref()));
    }
    for (FiredRegistration one : fired) {
      if (one.topic() != null) {
        records.add(locate(sql, events.get(one.event()), topics.subscription(one.topic()), key));
      } else if (one.actionId() != null) {
        records.add(locate(sql, one.actionId(), topics.actions(), requireNonNull(one.stubref())));
      }
    }
    // Two registrations with one topic write the same record twice.
    return records.stream().distinct().toList();
  }

  private Explanation.KafkaRecord locate(Sql sql, UUID id, String topic, String key) {
    return receipts
        .find(sql, topic, id)
        .map(
            place ->
                new Explanation.KafkaRecord(
                    id, topic, key, false, place.partition(), place.offset()))
        .orElse(new Explanation.KafkaRecord(id, topic, key, true, null, null));
  }
}
