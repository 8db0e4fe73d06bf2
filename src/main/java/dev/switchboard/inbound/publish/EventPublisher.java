package dev.switchboard.inbound.publish;

import dev.switchboard.bus.Bus;
import dev.switchboard.bus.event.Action;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.event.FiredRegistration;
import dev.switchboard.bus.event.Publication;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransaction.Placement;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.conversation.routing.RoutingDecision;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.message.Ids;
import dev.switchboard.message.InboundMessage;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.RawJson;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Publishes and logs the items and statuses of a transaction, in the order they were added. */
@Singleton
public final class EventPublisher {
  private final RoutingTable table;
  private final Bus bus;
  private final LogWriter log;

  EventPublisher(RoutingTable table, Bus bus, LogWriter log) {
    this.table = table;
    this.bus = bus;
    this.log = log;
  }

  /** Returns the transaction's pending events, which it publishes and logs before it commits. */
  public PendingEvents pendingEventsOf(ConversationTransaction transaction) {
    return transaction.participant(PendingEvents.class, () -> new PendingEvents(transaction));
  }

  /** The events and log entries of one transaction. */
  public final class PendingEvents {
    private final Sql sql;
    private final Instant now;
    private final List<RoutedItem> routed = new ArrayList<>();
    private final List<LogWriter.ParkedItem> parked = new ArrayList<>();
    private Map<UUID, List<FiredRegistration>> fired = Map.of();

    private PendingEvents(ConversationTransaction transaction) {
      this.sql = transaction.sql();
      this.now = transaction.now();
      transaction.join(WriteStep.BUS, this::publish);
      transaction.join(WriteStep.LOG, this::writeLog);
    }

    public void addMessage(
        EntrySource source,
        Placement placement,
        RoutingDecision decision,
        @Nullable RoutingEvidence evidence,
        InboundMessage message,
        RawJson data) {
      RoutedEventBody body =
          RoutedEventBody.of(
              decision.route(), RawJson.of(message), null, placement.absorbed(), data);
      add(source, placement.conversation(), decision, body, message.content().from(), evidence);
    }

    /** Adds a status that Switchboard raised itself, such as an expiry. */
    public void addStatus(StatusEvent event) {
      ProfileId profile = event.conversation().profileId();
      EntrySource source = new EntrySource(Ids.next(now), now, profile, null, null);
      addStatus(source, event, List.of(), /* publish= */ true);
    }

    public void addStatus(
        EntrySource source, StatusEvent event, List<Conversation> absorbed, boolean publish) {
      Conversation conversation = event.conversation();
      RoutingDecision decision =
          table.status(
              source.profile(), event.status().value(), conversation.peer(), event.stubref());
      RoutedEventBody body =
          RoutedEventBody.of(decision.route(), null, event.status(), absorbed, event.data());
      add(source, conversation, publish ? decision : decision.unpublished(), body, null, null);
    }

    public void addNotice(EntrySource source, ParsedItem.Notice notice) {
      RoutingDecision decision = table.notice(source.profile(), notice.kind());
      RoutedEventBody body =
          RoutedEventBody.of(decision.route(), null, null, List.of(), notice.data());
      add(source, null, decision, body, null, null);
    }

    public void addParked(EntrySource source, InboundItem item, String reason) {
      parked.add(new LogWriter.ParkedItem(source.id(), source.receivedAt(), item, reason));
    }

    /** Deletes a parked entry at once. Returns false if another retry has already deleted it. */
    public boolean removeParked(UUID id) {
      return sql.update("delete from message_log where id = ? and parked_reason is not null", id)
          == 1;
    }

    private void add(
        EntrySource source,
        @Nullable Conversation conversation,
        RoutingDecision decision,
        RoutedEventBody body,
        @Nullable String from,
        @Nullable RoutingEvidence evidence) {
      RawJson json = RawJson.of(body);
      ProfileId profile = source.profile();
      String key =
          conversation == null ? profile.key() : profile.conversationKey(conversation.peer());
      List<Event> events = new ArrayList<>(decision.paths().size());
      for (String path : decision.paths()) {
        UUID id = Ids.recordOf(source.id(), events.size());
        events.add(new Event(id, decision.mechanism(), now, path, key, json));
      }
      Publication publication =
          events.isEmpty()
              ? null
              : new Publication(
                  events, action(source.id(), events, decision, body), source.trace());
      routed.add(new RoutedItem(source, conversation, decision, json, publication, from, evidence));
    }

    private void publish() {
      fired =
          bus.publish(
              sql, routed.stream().map(RoutedItem::publication).filter(Objects::nonNull).toList());
    }

    private void writeLog() {
      if (!parked.isEmpty()) {
        log.appendParked(sql, parked);
      }
      if (!routed.isEmpty()) {
        log.appendRouted(sql, now, routed, fired);
      }
    }
  }

  private static @Nullable Action action(
      UUID id, List<Event> events, RoutingDecision decision, RoutedEventBody body) {
    Route route = decision.route();
    if (route.stubref() == null || route.action() == null) {
      return null;
    }
    return new Action(
        Ids.recordOf(id, events.size()),
        route.stubref(),
        route.action(),
        decision.actionMessage(),
        body.message(),
        body.data(),
        new Action.Cause(events.get(0).id(), events.get(0).path(), route.kind().label()));
  }
}
