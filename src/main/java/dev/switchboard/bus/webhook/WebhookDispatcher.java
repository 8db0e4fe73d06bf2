package dev.switchboard.bus.webhook;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.Sql;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Delivers webhooks. One thread does the bookkeeping in rounds, while the calls run side by side
 * outside any transaction. They are divided into {@link EndpointBulkheads}, so a slow endpoint
 * holds up no other.
 */
@Singleton
public final class WebhookDispatcher {
  private static final Duration POLL = Duration.ofMillis(250);

  /** Behind a dead endpoint, each delivery of a lane would otherwise take the whole schedule. */
  private static final Duration STALE = Duration.ofDays(3);

  private final Database database;
  private final WebhookSecrets secrets;
  private final WebhookClient client;
  private final RetrySchedule schedule;
  private final int perEndpoint;
  private final Workers worker = new Workers("courier", 1);
  private final OutageLog outage = new OutageLog("Delivering webhooks");
  private final AtomicBoolean woken = new AtomicBoolean();
  private final Queue<DeliveryLeases.Result> ended = new ConcurrentLinkedQueue<>();
  private final Set<DeliveryLeases.Head> underWay =
      Collections.newSetFromMap(new IdentityHashMap<>());
  private volatile boolean stopping;
  private volatile boolean idle;

  WebhookDispatcher(Database database, WebhookSecrets secrets, SwitchboardConfig config) {
    this.database = database;
    this.secrets = secrets;
    this.client =
        new WebhookClient(
            config.delivery().timeout(),
            config.delivery().allowPrivate(),
            EndpointBulkheads.MAX_CALLS);
    this.schedule = new RetrySchedule(config.delivery().retryWaits());
    this.perEndpoint = config.delivery().callsPerUrl();
  }

  void start(@Observes StartupEvent event) {
    worker.every(POLL, this::wake);
    worker.every(DeliveryLeases.LEASE.dividedBy(4), this::renew);
  }

  /** Attempts that do not end in time are left to their leases, and are made again. */
  void stop(@Observes ShutdownEvent event) {
    stopping = true;
    wake();
    Workers.awaitIdle(Duration.ofSeconds(5), () -> idle);
    worker.stop(Duration.ofSeconds(2));
    client.close();
  }

  public void wake() {
    if (!woken.getAndSet(true)) {
      worker.execute(this::round);
    }
  }

  private record Round(
      List<DeliveryLeases.Result> settled, DeliveryLeases.Claim claimed, Instant now) {}

  private void round() {
    woken.set(false);
    List<DeliveryLeases.Result> results = new ArrayList<>();
    for (DeliveryLeases.Result result = ended.poll(); result != null; result = ended.poll()) {
      results.add(result);
      underWay.remove(result.head());
    }
    try {
      Round round = database.transaction((sql, now) -> settleAndClaim(sql, now, results));
      outage.ended();
      results.removeAll(round.settled());
      round.claimed().heads().forEach(head -> attempt(head, round.now()));
      if (round.claimed().more()) {
        wake();
      }
    } catch (DatabaseFailure e) {
      outage.began(e);
    }
    // Once its lease has run out, the attempt is made again in any case.
    Instant lapsed = Instant.now().minus(DeliveryLeases.LEASE);
    results.stream().filter(result -> result.attempt().at().isAfter(lapsed)).forEach(ended::add);
    idle = stopping && underWay.isEmpty() && ended.isEmpty();
  }

  private Round settleAndClaim(Sql sql, Instant now, List<DeliveryLeases.Result> results) {
    DeliveryLeases lanes = new DeliveryLeases(sql, now);
    List<DeliveryLeases.Result> settled = results.isEmpty() ? List.of() : lanes.settle(results);
    EndpointBulkheads shares =
        new EndpointBulkheads(
            perEndpoint, underWay.stream().map(DeliveryLeases.Head::demand).toList());
    return new Round(settled, stopping ? DeliveryLeases.Claim.NONE : lanes.claim(shares), now);
  }

  private void renew() {
    if (underWay.isEmpty()) {
      return;
    }
    try {
      database.transaction(
          (sql, now) -> {
            new DeliveryLeases(sql, now).renew(underWay);
            return now;
          });
    } catch (DatabaseFailure e) {
      outage.began(e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A call never completes exceptionally.
  private void attempt(DeliveryLeases.Head head, Instant now) {
    underWay.add(head);
    call(head)
        .thenAccept(
            outcome -> {
              ended.add(judge(head, outcome, now));
              wake();
            });
  }

  private CompletableFuture<AttemptResult> call(DeliveryLeases.Head head) {
    try {
      return client.post(
          Endpoint.parse(head.url()),
          secrets.open(head.registration(), head.sealedSecret()),
          new WebhookClient.Payload(head.delivery().toString(), head.event(), head.replayId()));
    } catch (RuntimeException e) {
      // Such as a node with the wrong secret key, which must not cost the delivery.
      return CompletableFuture.completedFuture(
          AttemptResult.failed(String.valueOf(e.getMessage())));
    }
  }

  private DeliveryLeases.Result judge(
      DeliveryLeases.Head head, AttemptResult outcome, Instant now) {
    Attempt attempt = new Attempt(Instant.now(), outcome.status(), outcome.error());
    if (outcome.error() == null) {
      return new DeliveryLeases.Result(head, attempt, "delivered", Duration.ZERO);
    }
    Optional<Duration> pause =
        outcome.hopeless() || head.queuedAt().plus(STALE).isBefore(now)
            ? Optional.empty()
            : schedule.after(head.failures() + 1, outcome.retryAfter());
    return new DeliveryLeases.Result(
        head, attempt, pause.isPresent() ? "pending" : "dead", pause.orElse(Duration.ZERO));
  }
}
