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
 * Group commit. A batch is whatever queued up during the last commit, so an idle node adds no wait.
 */
final class GroupWriter implements Runnable {
  private static final int BATCH_ITEMS = 1_000;
  private static final int BATCH_BYTES = 2 << 20;
  private static final int RACE_ATTEMPTS = 3;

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
    List<Submission> busy = List.of();
    try {
      while (!stopped || !queue.isEmpty()) {
        List<Submission> batch = gather(busy);
        batch.removeIf(Submission::giveUpIfOverdue);
        busy = batch.isEmpty() ? List.of() : write(batch);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Those that found their conversation busy go first, after a pause if nothing else has come. */
  private List<Submission> gather(List<Submission> busy) throws InterruptedException {
    List<Submission> batch = new ArrayList<>(busy);
    Submission next =
        queue.poll(
            busy.isEmpty() ? 500 : ThreadLocalRandom.current().nextInt(1, 10),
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
    for (int attempt = 1; attempt <= RACE_ATTEMPTS; attempt++) {
      try {
        List<Submission> busy = commit.commit(batch);
        outage.ended();
        return busy;
      } catch (DatabaseFailure e) {
        if (e.kind() == DatabaseFailure.Kind.UNAVAILABLE) {
          outage.began(e);
          batch.forEach(submission -> submission.receipt.completeExceptionally(e));
          return List.of();
        }
        if (e.kind() != DatabaseFailure.Kind.RACE) {
          break;
        }
      } catch (RuntimeException | Error e) {
        break;
      }
    }
    // One of them is at fault. Alone, it will show and be logged, and the others will pass.
    batch.forEach(solo::add);
    return List.of();
  }
}
