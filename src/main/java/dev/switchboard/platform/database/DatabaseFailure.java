package dev.switchboard.platform.database;

import java.sql.SQLException;
import java.util.Optional;

/** A failed statement, sorted by what the caller can do about it. */
public final class DatabaseFailure extends RuntimeException {
  public enum Kind {
    /** Another transaction got there first; running again will see its work. */
    RACE,
    /** Another transaction holds a lock for too long. */
    BLOCKED,
    /** PostgreSQL will not take this data, now or later. */
    REFUSED,
    /** PostgreSQL is away, full or read-only. */
    UNAVAILABLE
  }

  private static final String CANCELED = "57014";

  /** Switchboard's own code; PostgreSQL has no such class. */
  private static final String API_SHARE_TAKEN = "SB001";

  private final String state;
  private final Kind kind;

  public DatabaseFailure(SQLException cause) {
    super(cause.getMessage(), cause);
    this.state = String.valueOf(cause.getSQLState());
    this.kind = kindOf(state);
  }

  static DatabaseFailure apiShareTaken() {
    return new DatabaseFailure(
        new SQLException("The API's share of the connections is taken", API_SHARE_TAKEN));
  }

  /** Finds the database's own error under the layers that Hibernate and JTA put around it. */
  public static Optional<DatabaseFailure> behind(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException error) {
        return Optional.of(new DatabaseFailure(error));
      }
    }
    return Optional.empty();
  }

  public Kind kind() {
    return kind;
  }

  /** For the 503 of a failure that may pass. */
  public String advice() {
    return switch (state) {
      case CANCELED ->
          "PostgreSQL stopped a statement that ran too long; an API call's may take 15 seconds."
              + " Narrow the request, or send it again.";
      case API_SHARE_TAKEN ->
          "Other API calls hold the API's half of the connections to PostgreSQL"
              + " (QUARKUS_DATASOURCE_JDBC_MAX_SIZE). Send the request again.";
      default -> "PostgreSQL is away or busy. Send the request again.";
    };
  }

  private static Kind kindOf(String state) {
    if (state.equals("23505") || state.startsWith("40")) {
      return Kind.RACE;
    }
    if (state.equals("55P03")) {
      return Kind.BLOCKED;
    }
    return state.startsWith("22") || state.startsWith("23") || state.startsWith("54")
        ? Kind.REFUSED
        : Kind.UNAVAILABLE;
  }
}
