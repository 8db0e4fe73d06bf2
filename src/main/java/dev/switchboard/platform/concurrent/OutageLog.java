package dev.switchboard.platform.concurrent;

import com.fasterxml.jackson.core.JacksonException;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Logs an outage once when it begins and once when it ends, instead of on every attempt. */
public final class OutageLog {
  private static final Logger LOG = Logger.getLogger(OutageLog.class);

  private final String activity;
  private final AtomicBoolean ongoing = new AtomicBoolean();

  public OutageLog(String activity) {
    this.activity = activity;
  }

  /** Runs one attempt, and logs a failure of the database instead of throwing it. */
  public void run(Runnable attempt) {
    try {
      attempt.run();
      ended();
    } catch (RuntimeException e) {
      if (causes(e).stream().noneMatch(SQLException.class::isInstance)) {
        throw e;
      }
      began(e);
    }
  }

  public void began(Throwable failure) {
    if (!ongoing.getAndSet(true)) {
      List<Throwable> causes = causes(failure);
      Throwable cause = causes.get(causes.size() - 1);
      // The message of a parser's exception can quote personal data.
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

  private static List<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
  }
}
