package dev.switchboard.outbound.dispatch;

import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.dispatch.CallResultWriter.CallResult;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.lease.HeldLease;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/**
 * Keeps the results of a profile's calls until they are stored. They share a transaction, and one
 * that makes it fail is set apart, so that it costs the others nothing. Any thread may add a
 * result, and the profile's loop does the rest.
 */
final class PendingResults {
  private static final Logger LOG = Logger.getLogger(PendingResults.class);
  private static final Duration RETRY_APART_AFTER = Duration.ofSeconds(1);

  private final ProfileId profile;
  private final CallResultWriter writer;
  private final Queue<CallResult> arrived = new ConcurrentLinkedQueue<>();
  private final Set<CallResult> unstored = new LinkedHashSet<>();
  private final Set<CallResult> apart = new LinkedHashSet<>();
  private long retryApartAt = System.nanoTime();

  PendingResults(ProfileId profile, CallResultWriter writer) {
    this.profile = profile;
    this.writer = writer;
  }

  void add(CallResult result) {
    arrived.add(result);
  }

  /** Returns true if a result waits only for another transaction to free its conversation. */
  boolean hasPostponed() {
    return !unstored.isEmpty();
  }

  /** Returns how many results it has tried to store. It throws only if PostgreSQL is away. */
  int store() {
    for (CallResult result = arrived.poll(); result != null; result = arrived.poll()) {
      unstored.add(result);
    }
    int count = unstored.size();
    // An older version's fault must not pause a profile that has been mended meanwhile.
    unstored.stream()
        .collect(Collectors.groupingBy(result -> result.claimed().sender().profile().version()))
        .values()
        .forEach(this::store);
    if (!apart.isEmpty() && System.nanoTime() - retryApartAt >= 0) {
      CallResult first = apart.iterator().next();
      apart.remove(first);
      unstored.add(first);
      store(List.of(first));
    }
    return count;
  }

  /** Extends the leases, and returns those that it has extended. */
  List<HeldLease<ClaimedCall>> renew(List<HeldLease<ClaimedCall>> due) {
    List<HeldLease<ClaimedCall>> renewed = new ArrayList<>(due);
    try {
      writer
          .store(due.stream().map(CallResult::leaseRenewal).toList())
          .forEach(postponed -> renewed.remove(postponed.lease()));
      return renewed;
    } catch (RuntimeException e) {
      throwIfDatabaseIsAway(e);
      return due.size() == 1
          ? List.of()
          : due.stream().flatMap(lease -> renew(List.of(lease)).stream()).toList();
    }
  }

  static void throwIfDatabaseIsAway(RuntimeException e) {
    if (e instanceof DatabaseFailure failure && failure.concernsAllWork()) {
      throw failure;
    }
  }

  private void store(List<CallResult> batch) {
    try {
      List<CallResult> postponed = writer.store(batch);
      batch.stream().filter(result -> !postponed.contains(result)).forEach(this::forget);
    } catch (RuntimeException e) {
      throwIfDatabaseIsAway(e);
      if (batch.size() > 1) {
        store(batch.subList(0, batch.size() / 2));
        store(batch.subList(batch.size() / 2, batch.size()));
      } else {
        setApart(batch.get(0), e);
      }
    }
  }

  private void setApart(CallResult result, RuntimeException cause) {
    unstored.remove(result);
    CallResult plain = result.withoutDetails();
    String what = "The outcome of notification " + result.claimed().notificationId();
    if (cause instanceof DatabaseFailure failure
        && failure.kind() != DatabaseFailure.Kind.INVALID_DATA) {
      apart.add(result);
      retryApartAt = System.nanoTime() + RETRY_APART_AFTER.toNanos();
    } else if (!plain.equals(result)) {
      LOG.error(what + " of " + profile.key() + " is stored without its details", cause);
      unstored.add(plain);
    } else {
      LOG.error(what + " of " + profile.key() + " cannot be stored, so it is unknown", cause);
      result.lease().close();
    }
  }

  private void forget(CallResult result) {
    unstored.remove(result);
    result.lease().close();
  }
}
