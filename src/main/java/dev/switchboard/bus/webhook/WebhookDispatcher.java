package dev.switchboard.bus.webhook;

import dev.switchboard.bus.webhook.DeliveryLeases.ClaimedBatch;
import dev.switchboard.bus.webhook.DeliveryLeases.FinishedAttempt;
import dev.switchboard.bus.webhook.DeliveryLeases.LeasedDelivery;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.platform.lease.LeaseKeeper;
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
 * Delivers webhooks. One thread stores finished attempts and leases the next deliveries, in one
 * transaction. The calls run concurrently outside it, within the {@link EndpointBulkheads}.
 */
@Singleton
public final class WebhookDispatcher {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  /**
   * An older delivery is not retried. Otherwise each delivery that is queued for a dead endpoint
   * would use the whole retry schedule, one after another.
   */
  private static final Duration MAX_RETRY_AGE = Duration.ofDays(3);

  private final Database database;
  private final WebhookSecrets secrets;
  private final WebhookClient client;
  private final RetrySchedule schedule;
  private final int callsPerUrl;
  private final EndpointThrottle throttle;
  private final LeaseKeeper<LeasedDelivery> leases;
  private final Workers worker = new Workers("webhook-dispatcher", 1);
  private final OutageLog outage = new OutageLog("Delivering webhooks");
  private final AtomicBoolean woken = new AtomicBoolean();
  private final Queue<FinishedAttempt> finished = new ConcurrentLinkedQueue<>();
  private final Set<LeasedDelivery> inFlight = Collections.newSetFromMap(new IdentityHashMap<>());
  private volatile boolean stopping;
  private volatile boolean idle;

  private record Committed(List<FinishedAttempt> stored, ClaimedBatch claimed, Instant now) {}

  WebhookDispatcher(Database database, WebhookSecrets secrets, SwitchboardConfig config) {
    SwitchboardConfig.Delivery settings = config.delivery();
    this.database = database;
    this.secrets = secrets;
    this.client =
        new WebhookClient(settings.timeout(), settings.allowPrivate(), EndpointBulkheads.MAX_CALLS);
    this.schedule = new RetrySchedule(settings.retryWaits());
    this.callsPerUrl = settings.callsPerUrl();
    this.throttle = new EndpointThrottle(callsPerUrl, System::nanoTime);
    this.leases =
        new LeaseKeeper<>(
            due ->
                database.hotPathTransaction((sql, now) -> new DeliveryLeases(sql, now).renew(due)));
  }

  void start(@Observes StartupEvent event) {
    leases.inBackground("webhook");
    worker.every(POLL_INTERVAL, this::wake);
  }

  /** An attempt that does not finish in time is repeated by any node once its lease expires. */
  void stop(@Observes ShutdownEvent event) {
    stopping = true;
    wake();
    Workers.awaitIdle(Duration.ofSeconds(5), () -> idle);
    worker.stop(Duration.ofSeconds(2));
    client.close();
  }

  public void wake() {
    if (!woken.getAndSet(true)) {
      worker.execute(this::dispatch);
    }
  }

  private void dispatch() {
    woken.set(false);
    List<FinishedAttempt> unstored = new ArrayList<>();
    for (FinishedAttempt next = finished.poll(); next != null; next = finished.poll()) {
      unstored.add(next);
      Integer status = next.attempt().httpStatus();
      if (inFlight.remove(next.delivery()) && status != null) {
        throttle.answered(next.delivery().endpoint(), status);
      }
    }
    throttle.forgetOld();
    outage.run(
        () -> {
          long askedAt = leases.now();
          Committed done =
              database.hotPathTransaction((sql, now) -> storeAndClaim(sql, now, unstored));
          unstored.removeAll(done.stored());
          for (LeasedDelivery delivery : done.claimed().deliveries()) {
            attempt(leases.hold(delivery, askedAt), done.now());
          }
          if (done.claimed().mayHaveMore()) {
            wake();
          }
        });
    // A result is dropped once its lease has expired, because the attempt is then repeated anyway.
    Instant expired = Instant.now().minus(HeldLease.TERM);
    unstored.stream().filter(next -> next.attempt().at().isAfter(expired)).forEach(finished::add);
    idle = stopping && inFlight.isEmpty() && finished.isEmpty();
  }

  private Committed storeAndClaim(Sql sql, Instant now, List<FinishedAttempt> results) {
    DeliveryLeases lanes = new DeliveryLeases(sql, now);
    List<FinishedAttempt> stored = results.isEmpty() ? List.of() : lanes.store(results);
    EndpointBulkheads bulkheads =
        new EndpointBulkheads(
            callsPerUrl, throttle, inFlight.stream().map(LeasedDelivery::demand).toList());
    return new Committed(stored, stopping ? ClaimedBatch.NONE : lanes.claim(bulkheads), now);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A call never completes exceptionally.
  private void attempt(HeldLease<LeasedDelivery> lease, Instant now) {
    inFlight.add(lease.claim());
    call(lease.claim())
        .thenAccept(
            result -> {
              lease.close();
              finished.add(decide(lease.claim(), result, now));
              wake();
            });
  }

  private CompletableFuture<AttemptResult> call(LeasedDelivery delivery) {
    try {
      return client.post(
          Endpoint.parse(delivery.url()),
          secrets.signingSecret(delivery.registration(), delivery.encryptedSecret()),
          new WebhookClient.Payload(
              delivery.id().toString(), delivery.event(), delivery.replayId()));
    } catch (RuntimeException | OutOfMemoryError e) {
      // This node may lack the secret key or be unable to start a thread, so it is tried later.
      return CompletableFuture.completedFuture(
          AttemptResult.failed(String.valueOf(e.getMessage())));
    }
  }

  private FinishedAttempt decide(LeasedDelivery delivery, AttemptResult result, Instant now) {
    DeliveryAttempt attempt = new DeliveryAttempt(Instant.now(), result.status(), result.error());
    if (result.error() == null) {
      return new FinishedAttempt(delivery, attempt, "delivered", Duration.ZERO);
    }
    Optional<Duration> delay =
        result.permanent() || delivery.queuedAt().plus(MAX_RETRY_AGE).isBefore(now)
            ? Optional.empty()
            : schedule.after(delivery.failures() + 1, result.retryAfter());
    return new FinishedAttempt(
        delivery, attempt, delay.isPresent() ? "pending" : "dead", delay.orElse(Duration.ZERO));
  }
}
