package dev.switchboard.platform.concurrent;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jboss.logging.Logger;

/**
 * A few threads for background tasks. A task that throws is logged, and a repeating one goes on.
 */
public final class Workers implements Executor {
  private static final Logger LOG = Logger.getLogger(Workers.class);

  private final ScheduledThreadPoolExecutor pool;

  public Workers(String name, int threads) {
    pool = new ScheduledThreadPoolExecutor(threads, Threads.named(name), (task, stopped) -> {});
    pool.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(logged(task));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  public void after(Duration delay, Runnable task) {
    pool.schedule(logged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  public void every(Duration pause, Runnable task) {
    pool.scheduleWithFixedDelay(logged(task), 0, pause.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Lets running tasks finish, for at most this long. Tasks given later are dropped. */
  public void stop(Duration patience) {
    pool.shutdown();
    try {
      if (!pool.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS)) {
        pool.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** For a node that is stopping: waits for work in hand, for at most this long. */
  public static void awaitIdle(Duration patience, BooleanSupplier idle) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (!idle.getAsBoolean() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
    }
  }

  private static Runnable logged(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        LOG.error("A background task failed", e);
      }
    };
  }
}
