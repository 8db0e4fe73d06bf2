package dev.switchboard.operations.monitoring;

import io.quarkus.logging.LoggingFilter;
import java.sql.SQLException;
import java.util.logging.Filter;
import java.util.logging.LogRecord;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Keeps the text of exceptions out of the log, because a parser may quote a customer's message or a
 * secret. Their classes and stack traces stay.
 */
@LoggingFilter(name = "fault-text")
public final class ExceptionTextFilter implements Filter {
  private static final int MAX_CAUSES = 16;

  private final boolean showsText;

  public ExceptionTextFilter(
      @ConfigProperty(name = "switchboard.log.fault-text") boolean showsText) {
    this.showsText = showsText;
  }

  private static final class Redacted extends RuntimeException {
    Redacted(Throwable thrown, int depth) {
      super(
          thrown.getClass().getName()
              + (thrown instanceof SQLException error ? " " + error.getSQLState() : ""),
          thrown.getCause() == null || depth == MAX_CAUSES
              ? null
              : new Redacted(thrown.getCause(), depth + 1));
      setStackTrace(thrown.getStackTrace());
    }
  }

  @Override
  public boolean isLoggable(LogRecord entry) {
    Throwable thrown = entry.getThrown();
    if (!showsText && thrown != null && !(thrown instanceof Redacted)) {
      entry.setThrown(new Redacted(thrown, 0));
    }
    return true;
  }
}
