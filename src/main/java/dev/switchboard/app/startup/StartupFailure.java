package dev.switchboard.app.startup;

import dev.switchboard.platform.secrets.SecretCipher;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Ends start-up. The message is one sentence that says what to do. */
public final class StartupFailure extends RuntimeException {
  private static final String NO_PRIVILEGE = "42501";

  public StartupFailure(String sentence) {
    super(sentence);
  }

  public StartupFailure(String sentence, Throwable cause) {
    super(sentence, cause);
  }

  /** Returns the message meant for the user, or else the root cause on one line. */
  public static String describe(Throwable failure) {
    if (failure instanceof StartupFailure || failure instanceof SecretCipher.WrongKey) {
      return String.valueOf(failure.getMessage());
    }
    if (failure instanceof SQLException error && NO_PRIVILEGE.equals(error.getSQLState())) {
      return "PostgreSQL refused a statement ("
          + oneLine(error.getMessage())
          + "); the role needs CREATE on the schema, and must own Switchboard's tables.";
    }
    return failure.getCause() == null ? oneLine(failure.toString()) : describe(failure.getCause());
  }

  public static String oneLine(@Nullable String text) {
    return String.valueOf(text).strip().replaceAll("\\s+", " ");
  }
}
