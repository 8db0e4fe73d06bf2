package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.message.Text;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.database.TimeLimits;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jboss.logging.Logger;

/** Gives a request a transaction of its own: a large one, or one from a batch that failed. */
final class SoloWriter {
  private static final Logger LOG = Logger.getLogger(SoloWriter.class);

  /** This ends a statement before the request is overdue, and before the network timeout. */
  private static final Duration STATEMENT_TIMEOUT = Duration.ofSeconds(12);

  /** A small request is cheap to repeat, so it does not keep a thread waiting for a lock. */
  private static final TimeLimits BRIEF = new TimeLimits(Duration.ofMillis(50), STATEMENT_TIMEOUT);

  private static final TimeLimits PATIENT =
      new TimeLimits(Duration.ofMillis(250), STATEMENT_TIMEOUT);

  private final BatchCommit commit;
  private final WaitingRequests waiting;
  private final OutageLog outage;
  private final Workers workers = new Workers("intake-solo", 2);

  SoloWriter(BatchCommit commit, WaitingRequests waiting, OutageLog outage) {
    this.waiting = waiting;
    this.commit = commit;
    this.outage = outage;
  }

  void add(Submission submission) {
    workers.execute(() -> write(submission));
  }

  /** Takes a request that has just failed to get a lock. */
  void addBlocked(Submission submission) {
    waiting.addIfOneSender(submission);
    writeLater(submission, 1_000);
  }

  void stop() {
    workers.stop(Duration.ofSeconds(3));
  }

  private void write(Submission submission) {
    if (submission.failIfOverdue()) {
      return;
    }
    try {
      boolean waitForLocks = submission.shouldWaitForLocks();
      TimeLimits limits = waitForLocks || submission.isLarge() ? PATIENT : BRIEF;
      if (!commit.commit(List.of(submission), limits, waitForLocks).isEmpty()) {
        writeLater(submission, 20);
      }
      outage.ended();
    } catch (BatchCommit.Blocked e) {
      addBlocked(submission);
    } catch (DatabaseFailure e) {
      switch (e.kind()) {
        case CONFLICT -> writeLater(submission, 20);
        case LOCK_TIMEOUT -> addBlocked(submission);
        case INVALID_DATA -> isolate(submission, e);
        case UNAVAILABLE -> {
          outage.began(e);
          submission.fail(e);
        }
      }
    } catch (RuntimeException | StackOverflowError e) {
      isolate(submission, e);
    } catch (Error e) {
      submission.fail(e);
    }
  }

  private void writeLater(Submission submission, int withinMillis) {
    workers.after(
        Duration.ofMillis(ThreadLocalRandom.current().nextInt(1, withinMillis)),
        () -> write(submission));
  }

  /** Splits the request in halves, keeping its order, until it can park the one faulty item. */
  private void isolate(Submission submission, Throwable fault) {
    List<InboundItem> items = submission.items;
    CompletableFuture<IntakeResult> result;
    String reason =
        "The item could not be stored: " + Text.cut(String.valueOf(fault.getMessage()), 300);
    if (submission.retried != null) {
      LOG.error("A retried item could not be stored, and stays parked", fault);
      result = CompletableFuture.failedFuture(ParkedRetry.staysParked(reason));
    } else if (items.size() == 1 && items.get(0).isParked()) {
      result = CompletableFuture.failedFuture(fault);
    } else if (items.size() == 1) {
      LOG.error("An item could not be stored, and is parked", fault);
      result = writePart(submission, List.of(items.get(0).parked(reason)));
    } else {
      int half = items.size() / 2;
      List<InboundItem> rest = items.subList(half, items.size());
      result =
          writePart(submission, items.subList(0, half))
              .thenCompose(first -> writePart(submission, rest).thenApply(first::plus));
    }
    submission.answerWith(result);
  }

  private CompletableFuture<IntakeResult> writePart(Submission whole, List<InboundItem> items) {
    Submission part = whole.part(items);
    add(part);
    return part.result;
  }
}
