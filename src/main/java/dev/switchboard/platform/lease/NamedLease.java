package dev.switchboard.platform.lease;

import dev.switchboard.message.Text;
import dev.switchboard.platform.database.DatabaseFailure;
import java.time.Duration;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A poller's lease on a name. Its row also stores the poller's cursor and state. */
public final class NamedLease {
  private static final Logger LOG = Logger.getLogger(NamedLease.class);

  public final String name;
  final HeldLease<NamedLeases.Row> held;

  private final NamedLeases table;
  private volatile @Nullable String cursor;
  private volatile String lastReport = "";

  NamedLease(NamedLeases table, HeldLease<NamedLeases.Row> held) {
    this.table = table;
    this.held = held;
    this.name = held.claim().name();
    this.cursor = held.claim().cursor();
  }

  public boolean isHeld() {
    return held.isHeld();
  }

  /** Waits this long, or until the lease ends. */
  public void sleep(Duration time) throws InterruptedException {
    held.pause(time);
  }

  /** Sets the one resource to close when the lease ends, to wake a poller that is blocked on it. */
  public void closeAtEnd(AutoCloseable blocking) {
    held.closeAtEnd(blocking);
  }

  public void end() {
    held.end();
  }

  /** Returns the cursor that this holder or an earlier one saved last. */
  public Optional<String> cursor() {
    return Optional.ofNullable(cursor);
  }

  /** Returns false if the lease was lost, and throws if PostgreSQL is unavailable. */
  public boolean saveCursor(String next) {
    boolean saved = held.writeFenced(() -> table.saveCursor(held.claim(), next));
    if (saved) {
      cursor = next;
    }
    return saved;
  }

  /** Saves a state such as {@code polling}, if it differs from the last one. It never throws. */
  public void report(String state) {
    saveState(state, null);
  }

  /** Saves the state {@code failing}, and logs the error once. The error must hold no secret. */
  public void reportFailure(String error) {
    saveState("failing", Text.cut(Text.clean(error), 1_000));
  }

  private void saveState(String state, @Nullable String error) {
    String report = state + "\n" + error;
    if (report.equals(lastReport) || !isHeld()) {
      return;
    }
    try {
      table.saveState(held.claim(), state, error);
      lastReport = report;
      if (error != null) {
        LOG.warnf("Reading %s fails and will be tried again: %s", name, error);
      }
    } catch (DatabaseFailure e) {
      LOG.debugf("The state of %s could not be saved", name);
    }
  }
}
