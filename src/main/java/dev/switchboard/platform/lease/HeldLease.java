package dev.switchboard.platform.lease;

import dev.switchboard.platform.concurrent.Threads;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A lease as its holder sees it. The term is counted from before the database was asked, so it runs
 * out here before another node can take the row.
 *
 * @param <C> the claim: the row that is leased, and its holder token
 */
public final class HeldLease<C> implements AutoCloseable {
  /** Nodes of different releases share the rows during an upgrade, so the term must not change. */
  public static final Duration TERM = Duration.ofSeconds(10);

  private static final Logger LOG = Logger.getLogger(HeldLease.class);

  private final LeaseKeeper<C> keeper;
  private final C claim;
  private final long claimedAt;
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile long renewedAt;
  private volatile @Nullable AutoCloseable resource;

  HeldLease(LeaseKeeper<C> keeper, C claim, long claimedAt) {
    this.keeper = keeper;
    this.claim = claim;
    this.claimedAt = claimedAt;
    this.renewedAt = claimedAt;
  }

  public C claim() {
    return claim;
  }

  public Duration age() {
    return Duration.ofNanos(keeper.now() - claimedAt);
  }

  /** Returns false once the holder must stop, because the lease has ended or expired. */
  public boolean isHeld() {
    return ended.getCount() > 0 && wasRenewedWithin(TERM);
  }

  /** Returns true in the first half of the first term. An irreversible action needs that margin. */
  public boolean isSafeToStart() {
    return age().compareTo(TERM.dividedBy(2)) <= 0;
  }

  /**
   * Runs a write that is conditional on the holder token. If it matches no row, the lease was lost,
   * so it is ended and false is returned.
   */
  public synchronized boolean writeFenced(BooleanSupplier write) {
    boolean written = write.getAsBoolean();
    if (!written) {
      end();
    }
    return written;
  }

  /** Waits this long, or until the lease ends. */
  public void pause(Duration time) throws InterruptedException {
    if (!ended.await(time.toMillis(), TimeUnit.MILLISECONDS) && !isHeld()) {
      end();
    }
  }

  /** Sets the one resource that {@link #end} closes, to wake a holder that is blocked on it. */
  public void closeAtEnd(AutoCloseable blocking) {
    resource = blocking;
    if (ended.getCount() == 0) {
      closeResource(blocking);
    }
  }

  /** Stops the renewals and tells the holder to stop. Any thread may call it. */
  public void end() {
    ended.countDown();
    // The keeper reports only the first removal, so the resource is closed once.
    boolean isFirst = keeper.remove(this);
    AutoCloseable blocking = resource;
    if (isFirst && blocking != null) {
      // Closing can block on a dead connection, and other leases must be renewed meanwhile.
      Threads.named("lease-closer").newThread(() -> closeResource(blocking)).start();
    }
  }

  /** Ends the lease when the holder has finished. It first waits for a fenced write in progress. */
  @Override
  public synchronized void close() {
    resource = null;
    end();
  }

  boolean wasRenewedWithin(Duration time) {
    return keeper.now() - renewedAt < time.toNanos();
  }

  void renewed(long askedAt) {
    renewedAt = askedAt;
  }

  private static void closeResource(AutoCloseable blocking) {
    try {
      blocking.close();
    } catch (Exception e) {
      LOG.debug("The resource of an ended lease could not be closed");
    }
  }
}
