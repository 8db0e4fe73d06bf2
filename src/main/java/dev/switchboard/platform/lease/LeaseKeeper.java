package dev.switchboard.platform.lease;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/** Tracks and renews the leases that this node holds on the rows of one table. */
public final class LeaseKeeper<C> {
  private static final Duration RENEW_AFTER = HeldLease.TERM.dividedBy(4);
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(250);

  private final Renewal<C> renewal;
  private final LongSupplier nanoClock;
  private final Set<HeldLease<C>> leases = ConcurrentHashMap.newKeySet();

  @FunctionalInterface
  public interface Renewal<C> {
    /**
     * Sets each row's expiry to the database's time plus {@link HeldLease#TERM}, if its holder
     * token still matches, and returns the leases that it extended. The others are offered again.
     */
    List<HeldLease<C>> renew(List<HeldLease<C>> due);
  }

  public LeaseKeeper(Renewal<C> renewal) {
    this(renewal, System::nanoTime);
  }

  LeaseKeeper(Renewal<C> renewal, LongSupplier nanoClock) {
    this.renewal = renewal;
    this.nanoClock = nanoClock;
  }

  /** Starts threads that renew the leases and end those that expire. */
  public LeaseKeeper<C> inBackground(String name) {
    OutageLog outage = new OutageLog("Renewing the " + name + " leases");
    // There are two threads, because a renewal may be stuck on the database as a lease expires.
    Workers workers = new Workers(name + "-leases", 2);
    workers.every(CHECK_INTERVAL, this::endExpired);
    workers.every(
        CHECK_INTERVAL,
        () -> {
          if (!due().isEmpty()) {
            outage.run(this::renewDue);
          }
        });
    return this;
  }

  /** Returns the time on this node's monotonic clock. */
  public long now() {
    return nanoClock.getAsLong();
  }

  /**
   * Starts tracking a claim that has been committed.
   *
   * @param askedAt the value of {@link #now} from before the claiming transaction began
   */
  public HeldLease<C> hold(C claim, long askedAt) {
    HeldLease<C> lease = new HeldLease<>(this, claim, askedAt);
    leases.add(lease);
    return lease;
  }

  /** Returns the leases that have not been ended. */
  public List<HeldLease<C>> held() {
    return List.copyOf(leases);
  }

  /** Renews the leases that have used a quarter of their term, so short work needs no renewal. */
  public void renewDue() {
    List<HeldLease<C>> due = due();
    if (!due.isEmpty()) {
      long askedAt = now();
      renewal.renew(due).forEach(lease -> lease.renewed(askedAt));
    }
  }

  void endExpired() {
    leases.stream().filter(lease -> !lease.isHeld()).forEach(HeldLease::end);
  }

  boolean remove(HeldLease<C> lease) {
    return leases.remove(lease);
  }

  private List<HeldLease<C>> due() {
    return leases.stream().filter(lease -> !lease.wasRenewedWithin(RENEW_AFTER)).toList();
  }
}
