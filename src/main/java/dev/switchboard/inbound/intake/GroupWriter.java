package dev.switchboard.inbound.intake;

import dev.switchboard.inbound.intake.Fallbacks.Reason;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.database.TimeLimits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Commits requests in batches on one thread (group commit). A batch is whatever arrived during the
 * previous commit, so an idle node adds no delay.
 */
final class GroupWriter implements Runnable {
  private static final int BATCH_ITEMS = 1_000;
  private static final int BATCH_BYTES = 2 << 20;
  private static final int CONFLICT_ATTEMPTS = 3;

  /** A statement of a full batch takes tens of milliseconds. */
  private static final Duration STATEMENT_TIMEOUT = Duration.ofSeconds(1);

  private static final TimeLimits USUAL = new TimeLimits(Duration.ofMillis(250), STATEMENT_TIMEOUT);

  /** More requests may need the lock that timed out, and each would stall its batch as long. */
  static final TimeLimits WHILE_A_LOCK_IS_STUCK =
      new TimeLimits(Duration.ofMillis(10), STATEMENT_TIMEOUT);

  private static final Duration STUCK_LOCK_PERIOD = Duration.ofSeconds(5);

  private final BatchCommit commit;
  private final SoloWriter solo;
  private final BatchSplitter splitter;
  private final Fallbacks fallbacks;
  private final OutageLog outage;
  private final BlockingQueue<Submission> queue = new LinkedBlockingQueue<>();
  private long lockIsStuckUntil = System.nanoTime();
  private volatile boolean stopped;

  GroupWriter(
      BatchCommit commit,
      SoloWriter solo,
      BatchSplitter splitter,
      Fallbacks fallbacks,
      OutageLog outage) {
    this.commit = commit;
    this.solo = solo;
    this.splitter = splitter;
    this.fallbacks = fallbacks;
    this.outage = outage;
  }

  void add(Submission submission) {
    queue.add(submission);
  }

  void stop() {
    stopped = true;
  }

  @Override
  public void run() {
    List<Submission> postponed = List.of();
    try {
      while (!stopped || !queue.isEmpty()) {
        List<Submission> batch = gather(postponed);
        batch.removeIf(Submission::failIfOverdue);
        postponed = batch.isEmpty() ? List.of() : write(batch);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Puts the postponed submissions first. If nothing new has arrived, it backs off briefly. */
  private List<Submission> gather(List<Submission> postponed) throws InterruptedException {
    List<Submission> batch = new ArrayList<>(postponed);
    Submission next =
        queue.poll(
            postponed.isEmpty() ? 500 : ThreadLocalRandom.current().nextInt(1, 10),
            TimeUnit.MILLISECONDS);
    long items = 0;
    long bytes = 0;
    while (next != null) {
      batch.add(next);
      items += next.items.size();
      bytes += next.bytes;
      next = items < BATCH_ITEMS && bytes < BATCH_BYTES ? queue.poll() : null;
    }
    return batch;
  }

  private List<Submission> write(List<Submission> batch) {
    for (int attempt = 1; ; attempt++) {
      try {
        TimeLimits limits = isALockStuck() ? WHILE_A_LOCK_IS_STUCK : USUAL;
        List<Submission> postponed = commit.commit(batch, limits, /* waitForLocks= */ false);
        outage.ended();
        return postponed;
      } catch (BatchCommit.Blocked e) {
        // The blocked requests are known, so the others stay together.
        recordFallback(Reason.REGISTRATION_LOCK, e.submissions.size());
        e.submissions.forEach(solo::addBlocked);
        batch.removeAll(new HashSet<>(e.submissions));
      } catch (RuntimeException | Error e) {
        Optional<Reason> reason = Reason.of(e);
        if (reason.isEmpty()) {
          outage.began(e);
          batch.forEach(submission -> submission.fail(e));
          return List.of();
        }
        if (reason.get() != Reason.CONFLICT || attempt >= CONFLICT_ATTEMPTS) {
          recordFallback(reason.get(), batch.size());
          splitter.add(batch, this::add);
          return List.of();
        }
      }
    }
  }

  private void recordFallback(Reason reason, int requests) {
    fallbacks.record(reason, requests);
    // A short wait that times out proves nothing, so it does not prolong the period.
    if ((reason == Reason.REGISTRATION_LOCK || reason == Reason.LOCK_TIMEOUT) && !isALockStuck()) {
      lockIsStuckUntil = System.nanoTime() + STUCK_LOCK_PERIOD.toNanos();
    }
  }

  private boolean isALockStuck() {
    return System.nanoTime() - lockIsStuckUntil < 0;
  }
}
