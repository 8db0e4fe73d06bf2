package dev.switchboard.platform.lease;

import dev.switchboard.message.Text;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.database.DatabaseFailure;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * This node's hold on a name, as its reader sees it. Only the current holder's writes count: one
 * that comes too late ends the lease instead.
 */
public final class Lease {
  private static final Logger LOG = Logger.getLogger(Lease.class);

  public final String name;
  final UUID holder;

  private final Leases leases;
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile long safeUntil;
  private volatile @Nullable String cursor;
  private volatile String reported = "";
  private volatile AutoCloseable resource = () -> {};

  Lease(Leases leases, String name, UUID holder, @Nullable String cursor, long askedAt) {
    this.leases = leases;
    this.name = name;
    this.holder = holder;
    this.cursor = cursor;
    this.safeUntil = askedAt + Leases.TERM.toNanos();
  }

  /** False once the reader must stop: the lease ran out, the profile changed or the node stops. */
  public boolean isHeld() {
    return ended.getCount() > 0 && System.nanoTime() - safeUntil < 0;
  }

  /** What this or an earlier holder last saved. */
  public Optional<String> cursor() {
    return Optional.ofNullable(cursor);
  }

  /** False if the lease is lost. It throws if PostgreSQL is away. */
  public boolean saveCursor(String next) {
    if (leases.saveCursor(this, next)) {
      cursor = next;
      return true;
    }
    end();
    return false;
  }

  /** Shows a state, such as {@code polling}. Repeating it costs nothing, and it never throws. */
  public void report(String state) {
    show(state, null);
  }

  /** Shows the state {@code failing}, and logs it once. The error must hold no secret. */
  public void fail(String error) {
    show("failing", Text.cut(Text.clean(error), 1_000));
  }

  /** Waits this long, or until the lease ends. */
  public void pause(Duration time) throws InterruptedException {
    if (!ended.await(time.toMillis(), TimeUnit.MILLISECONDS) && !isHeld()) {
      end();
    }
  }

  /** Names what to close when the lease ends, to wake a blocked reader. It replaces the last. */
  public void closeAtEnd(AutoCloseable blocking) {
    resource = blocking;
    if (ended.getCount() == 0) {
      closeResource();
    }
  }

  void renewed(long askedAt) {
    safeUntil = askedAt + Leases.TERM.toNanos();
  }

  public void end() {
    if (ended.getCount() > 0) {
      ended.countDown();
      // Closing can block on a dead connection, and other leases must be renewed meanwhile.
      Threads.named("lease-closer").newThread(this::closeResource).start();
    }
  }

  private void closeResource() {
    try {
      resource.close();
    } catch (Exception e) {
      LOG.debugf("Closing the reader of %s failed", name);
    }
  }

  private void show(String state, @Nullable String error) {
    String report = state + "\n" + error;
    if (report.equals(reported) || !isHeld()) {
      return;
    }
    try {
      leases.saveState(this, state, error);
      reported = report;
      if (error != null) {
        LOG.warnf("Reading %s fails and will be tried again: %s", name, error);
      }
    } catch (DatabaseFailure e) {
      LOG.debugf("The state of %s could not be saved", name);
    }
  }
}
