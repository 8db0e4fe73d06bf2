package dev.switchboard.harness;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Tests wait on conditions. The limit is generous because it is only reached on failure. */
public final class Wait {
  private Wait() {}

  public static ConditionFactory withTimeout() {
    return Awaitility.await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(90));
  }

  public static void until(String what, Callable<Boolean> condition) {
    withTimeout().alias(what).until(condition);
  }
}
