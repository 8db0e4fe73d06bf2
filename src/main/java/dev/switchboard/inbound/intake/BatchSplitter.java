package dev.switchboard.inbound.intake;

import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.TimeLimits;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds the request that made a batch fail. It commits the batch in parts, and splits a part that
 * fails again, so the other requests are still stored in batches. It has its own threads, so that
 * neither new requests nor a slow one in the {@link SoloWriter} wait for it, or it for them.
 */
final class BatchSplitter {
  /** Halves would take more rounds, and each round waits for the same timeout again. */
  private static final int PARTS = 8;

  private static final TimeLimits LIMITS = GroupWriter.WHILE_A_LOCK_IS_STUCK;

  private final BatchCommit commit;
  private final SoloWriter solo;
  private final WaitingRequests waiting;
  private final Workers workers = new Workers("intake-split", 2);

  BatchSplitter(BatchCommit commit, SoloWriter solo, WaitingRequests waiting) {
    this.commit = commit;
    this.solo = solo;
    this.waiting = waiting;
  }

  /** Gives {@code postponed} each request that only has to wait for its turn. */
  void add(List<Submission> failed, Consumer<Submission> postponed) {
    failed.forEach(waiting::addIfOneSender);
    split(failed, postponed);
  }

  void stop() {
    workers.stop(Duration.ofSeconds(2));
  }

  private void split(List<Submission> failed, Consumer<Submission> postponed) {
    if (failed.size() == 1) {
      solo.add(failed.get(0));
      return;
    }
    int size = (failed.size() + PARTS - 1) / PARTS;
    for (int from = 0; from < failed.size(); from += size) {
      List<Submission> part = failed.subList(from, Math.min(from + size, failed.size()));
      workers.execute(() -> write(part, postponed));
    }
  }

  private void write(List<Submission> whole, Consumer<Submission> postponed) {
    List<Submission> part = whole.stream().filter(each -> !each.failIfOverdue()).toList();
    try {
      commit.commit(part, LIMITS, /* waitForLocks= */ false).forEach(postponed);
    } catch (RuntimeException | Error e) {
      if (Fallbacks.Reason.of(e).isPresent()) {
        split(part, postponed);
      } else {
        part.forEach(submission -> submission.fail(e));
      }
    }
  }
}
