package dev.switchboard.baseline;

import static java.util.Objects.requireNonNull;

import dev.switchboard.bus.Topics;
import dev.switchboard.bus.event.Action;
import dev.switchboard.bus.event.Event;
import dev.switchboard.bus.outbox.KafkaPublisher;
import dev.switchboard.bus.outbox.OutboxRecord;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.Route;
import dev.switchboard.conversation.routing.RoutingDecision;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.message.Ids;
import dev.switchboard.message.InboundMessage;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A message's event and action, in the product's own format. */
record Records(RoutingDecision decision, Event event, Action action) {
  private static final Topics TOPICS = new Topics("heimdall");

  record Place(UUID messageId, UUID conversationId, String peer, long sequence, Instant now) {}

  private record Body(Route route, RawJson message, RawJson data) {}

  static Records of(RoutingTable table, InboundItem item, Place place, LiveRecords live) {
    ParsedItem.Message read = (ParsedItem.Message) item.parsed();
    ProfileId profile = item.profile().id();
    RoutingDecision decision =
        table.message(profile, item.profile().settings().routingOptions(), read.routable(), live);
    Route route = decision.route();
    RawJson message =
        RawJson.of(
            new InboundMessage(
                place.messageId(),
                profile.channel(),
                profile.name(),
                place.peer(),
                place.conversationId(),
                place.sequence(),
                read.routable().content(),
                place.now()));
    RawJson data = read.data().forPeer(place.peer());
    Event event =
        new Event(
            Ids.recordOf(place.messageId(), 0),
            decision.mechanism(),
            place.now(),
            decision.paths().get(0),
            profile.conversationKey(place.peer()),
            RawJson.of(new Body(route, message, data)));
    Action.Cause cause = new Action.Cause(event.id(), event.path(), route.kind().label());
    return new Records(
        decision,
        event,
        new Action(
            Ids.recordOf(place.messageId(), 1),
            requireNonNull(route.stubref()),
            requireNonNull(route.action()),
            decision.actionMessage(),
            message,
            data,
            cause));
  }

  CompletableFuture<Void> publish(KafkaPublisher publisher) {
    return CompletableFuture.allOf(
        publisher.send(
            new OutboxRecord(
                TOPICS.of(event.mechanism()),
                event.key(),
                null,
                event.id(),
                "dev.switchboard.event",
                event.path(),
                event.time(),
                null,
                null,
                event.json())),
        publisher.send(
            new OutboxRecord(
                TOPICS.actions(),
                action.stubref(),
                null,
                action.id(),
                "dev.switchboard.action",
                event.path(),
                event.time(),
                null,
                null,
                Json.write(action))));
  }
}
