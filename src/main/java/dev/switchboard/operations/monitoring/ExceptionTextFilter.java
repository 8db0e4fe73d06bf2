package dev.switchboard.operations.monitoring;

import io.quarkus.logging.LoggingFilter;
import java.sql.SQLException;
import java.util.logging.Filter;
import java.util.logging.LogRecord;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Keeps the text of exceptions out of the log, because a parser's may quote a customer's words or a
 * secret. Their classes and stack traces stay.
 */
@LoggingFilter(name = "fault-text")
public final class ExceptionTextFilter implements Filter {
  private static final int DEEPEST_CAUSE = 16;

  private final boolean shown;

  public ExceptionTextFilter(@ConfigProperty(name = "switchboard.log.fault-text") boolean shown) {
    this.shown = shown;
  }

  private static final class Withheld extends RuntimeException {
    Withheld(Throwable fault, int depth) {
      super(
          fault.getClass().getName()
              + (fault instanceof SQLException error ? " " + error.getSQLState() : ""),
          fault.getCause() == null || depth == DEEPEST_CAUSE
              ? null
              : new Withheld(fault.getCause(), depth + 1));
      setStackTrace(fault.getStackTrace());
    }
  }

  @Override
  public boolean isLoggable(LogRecord entry) {
    Throwable fault = entry.getThrown();
    if (!shown && fault != null && !(fault instanceof Withheld)) {
      entry.setThrown(new Withheld(fault, 0));
    }
    return true;
  }
}
