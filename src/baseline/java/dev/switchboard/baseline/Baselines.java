package dev.switchboard.baseline;

import dev.switchboard.bus.outbox.KafkaPublisher;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.ProblemMapper;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.provider.whatsapp.MetaSignature;
import dev.switchboard.provider.whatsapp.WhatsAppChannel;
import dev.switchboard.provider.whatsapp.WhatsAppSettings;
import io.vertx.core.Context;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * The two designs that the benchmark sets beside the product. They share its HTTP server, signature
 * check, reader, routing table and Kafka producer. They are plain Vert.x routes, so the product
 * alone pays for JAX-RS.
 */
@Singleton
final class Baselines {
  private static final String ANSWER = Json.write(new IntakeResult(1, 0, 0));

  private final ProfileCache profiles;
  private final WhatsAppChannel channel;
  private final RoutingTable table;
  private final KafkaPublisher publisher;
  private final Conventional conventional;
  private final Map<String, Workers> pools = new ConcurrentHashMap<>();

  Baselines(
      ProfileCache profiles,
      WhatsAppChannel channel,
      RoutingTable table,
      KafkaPublisher publisher,
      Conventional conventional) {
    this.profiles = profiles;
    this.channel = channel;
    this.table = table;
    this.publisher = publisher;
    this.conventional = conventional;
  }

  void install(@Observes Router router) {
    router
        .post("/webhooks/ceiling/:profile")
        .handler(
            context ->
                serve(
                    context,
                    item -> CompletableFuture.completedFuture(Optional.of(ceiling(item)))));
    // A thread holds one connection, so the number of threads is the size of the pool.
    router
        .post("/webhooks/conventional/:pool/:profile")
        .handler(
            context -> {
              Workers pool =
                  pools.computeIfAbsent(
                      context.pathParam("pool"),
                      size -> new Workers("conventional", Integer.parseInt(size)));
              serve(
                  context,
                  item -> CompletableFuture.supplyAsync(() -> conventional.store(item), pool));
            });
  }

  /** No database: every message is the first of a conversation with a stubsession. */
  private Records ceiling(InboundItem item) {
    Instant now = Instant.now();
    UUID id = Ids.next(now);
    String peer = ((ParsedItem.Message) item.parsed()).lookup().peerIdentifiers().peer();
    return Records.of(
        table,
        item,
        new Records.Place(id, id, peer, 1, now),
        new LiveRecords(null, null, new StubBinding("2026-12-21-" + peer, null, now, null)));
  }

  private void serve(
      RoutingContext context, Function<InboundItem, CompletableFuture<Optional<Records>>> design) {
    context
        .request()
        .bodyHandler(
            buffer -> {
              byte[] body = buffer.getBytes();
              Profile<WhatsAppSettings> profile =
                  profiles.current().find(channel, context.pathParam("profile")).orElseThrow();
              MetaSignature.verify(
                  context.request().getHeader(MetaSignature.HEADER),
                  profile.settings().appSecrets(),
                  body);
              InboundItem item = channel.read(profiles.current(), profile, body).get(0);
              answer(
                  context,
                  design
                      .apply(item)
                      .thenCompose(
                          records ->
                              records
                                  .map(found -> found.publish(publisher))
                                  .orElseGet(CompletableFuture::allOf)));
            })
        .resume();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  private static void answer(RoutingContext request, CompletableFuture<?> published) {
    Context eventLoop = request.vertx().getOrCreateContext();
    published.whenComplete(
        (unused, failure) ->
            eventLoop.runOnContext(
                nothing -> {
                  if (failure != null) {
                    ProblemMapper.send(request, failure);
                  } else if (!request.response().closed()) {
                    request.response().putHeader("Content-Type", "application/json").end(ANSWER);
                  }
                }));
  }
}
