package dev.switchboard.harness;

import dev.switchboard.app.startup.Ports;
import dev.switchboard.app.startup.StartupFailure;
import java.util.concurrent.atomic.AtomicInteger;

/** Picks ports below the ephemeral range, so that no client takes one before its server starts. */
public final class FreePort {
  private static final AtomicInteger next =
      new AtomicInteger(20_000 + (int) (ProcessHandle.current().pid() % 100) * 100);

  private FreePort() {}

  public static int next() {
    try {
      return Ports.requireFree(Ports.LOOPBACK, next.getAndIncrement(), "a port");
    } catch (StartupFailure taken) {
      return next();
    }
  }
}
