package dev.switchboard.platform.concurrent;

import io.quarkus.runtime.ShutdownEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jboss.logging.Logger;

/**
 * A fixed number of threads for background tasks. A task that throws is logged, and a repeating
 * task continues. The threads stop when the node does, so an owner calls {@link #stop} only if the
 * order of stopping matters.
 */
public final class Workers implements Executor {
  private static final Logger LOG = Logger.getLogger(Workers.class);
  private static final Set<Workers> RUNNING = ConcurrentHashMap.newKeySet();

  private final ScheduledThreadPoolExecutor pool;

  public Workers(String name, int threads) {
    pool = new ScheduledThreadPoolExecutor(threads, Threads.named(name), (task, stopped) -> {});
    pool.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    RUNNING.add(this);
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
  public void every(Duration interval, Runnable task) {
    pool.scheduleWithFixedDelay(logged(task), 0, interval.toNanos(), TimeUnit.NANOSECONDS);
  }

  /** Lets running tasks finish within the timeout. Tasks that are submitted later are dropped. */
  public void stop(Duration timeout) {
    RUNNING.remove(this);
    pool.shutdown();
    try {
      if (!pool.awaitTermination(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
        pool.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits until the condition holds or the timeout passes, so that work can finish at shutdown. */
  public static void awaitIdle(Duration timeout, BooleanSupplier idle) {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (!idle.getAsBoolean() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
    }
  }

  /** Stops all workers, after the observers that still need them to finish their work. */
  static final class ShutdownObserver {
    void stopAll(@Observes @Priority(Integer.MAX_VALUE - 1) ShutdownEvent event) {
      RUNNING.forEach(workers -> workers.pool.shutdown());
      awaitIdle(
          Duration.ofSeconds(1), () -> RUNNING.stream().allMatch(one -> one.pool.isTerminated()));
      RUNNING.forEach(workers -> workers.stop(Duration.ZERO));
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
