package dev.switchboard.platform.concurrent;

import io.quarkus.runtime.ShutdownEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import java.time.Duration;

/** Stops all {@link Workers}, after the observers that still need them to finish their work. */
final class WorkersShutdown {
  void stop(@Observes @Priority(Integer.MAX_VALUE - 1) ShutdownEvent event) {
    Workers.stopAll(Duration.ofSeconds(1));
  }
}
