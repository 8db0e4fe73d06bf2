package dev.switchboard.platform.concurrent;

import com.fasterxml.jackson.core.JacksonException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jboss.logging.Logger;

/** Logs a lasting fault once when it begins and once when it ends, not on every attempt. */
public final class OutageLog {
  private static final Logger LOG = Logger.getLogger(OutageLog.class);

  private final String activity;
  private final AtomicBoolean ongoing = new AtomicBoolean();

  public OutageLog(String activity) {
    this.activity = activity;
  }

  public void began(Throwable failure) {
    if (!ongoing.getAndSet(true)) {
      Throwable cause = failure;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      // A parser's text can quote what it read.
      boolean mayQuote =
          cause instanceof JacksonException || cause instanceof IllegalArgumentException;
      LOG.warnf(
          "%s fails and will be tried again: %s",
          activity, mayQuote ? cause.getClass().getName() : cause);
    }
  }

  public void ended() {
    if (ongoing.get() && ongoing.getAndSet(false)) {
      LOG.infof("%s works again", activity);
    }
  }
}
