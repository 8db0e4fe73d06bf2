package dev.switchboard.inbound.intake;

import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.database.DatabaseFailure;
import java.util.ArrayList;
import java.util.List;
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

  private final BatchCommit commit;
  private final SoloWriter solo;
  private final OutageLog outage;
  private final BlockingQueue<Submission> queue = new LinkedBlockingQueue<>();
  private volatile boolean stopped;

  GroupWriter(BatchCommit commit, SoloWriter solo, OutageLog outage) {
    this.commit = commit;
    this.solo = solo;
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
    for (int attempt = 1; attempt <= CONFLICT_ATTEMPTS; attempt++) {
      try {
        List<Submission> postponed = commit.commit(batch, /* waitForLocks= */ false);
        outage.ended();
        return postponed;
      } catch (DatabaseFailure e) {
        if (e.kind() == DatabaseFailure.Kind.UNAVAILABLE) {
          outage.began(e);
          batch.forEach(submission -> submission.fail(e));
          return List.of();
        }
        if (e.kind() != DatabaseFailure.Kind.CONFLICT) {
          break;
        }
      } catch (RuntimeException | Error e) {
        break;
      }
    }
    // One submission is probably at fault. Written one by one, only that one fails and is logged.
    batch.forEach(solo::add);
    return List.of();
  }
}
