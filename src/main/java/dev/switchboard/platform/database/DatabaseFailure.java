package dev.switchboard.platform.database;

import java.sql.SQLException;
import java.util.Optional;
import java.util.Set;

/** A failed statement, classified by what the caller can do about it. */
public class DatabaseFailure extends RuntimeException {
  public enum Kind {
    /** A unique violation, deadlock or serialization failure, which a retry may resolve. */
    CONFLICT,
    /** The wait for a lock timed out. */
    LOCK_TIMEOUT,
    /** The data is invalid, so a retry would fail too. */
    INVALID_DATA,
    /** PostgreSQL is unreachable, full or read-only, or the statement timed out. */
    UNAVAILABLE
  }

  private static final String QUERY_CANCELED = "57014";

  /** The statement, idle-in-transaction and transaction timeouts. */
  private static final Set<String> TIMEOUTS = Set.of(QUERY_CANCELED, "25P03", "25P04");

  /** This SQL state is Switchboard's own. PostgreSQL has no class SB. */
  private static final String NO_API_CONNECTION = "SB001";

  private final String state;
  private final Kind kind;

  public DatabaseFailure(SQLException cause) {
    super(cause.getMessage(), cause);
    this.state = String.valueOf(cause.getSQLState());
    this.kind = kindOf(state);
  }

  /** Lets a caller that knows more about a failure pass it on as a subclass. */
  protected DatabaseFailure(DatabaseFailure failure) {
    super(failure.getMessage(), failure.getCause());
    this.state = failure.state;
    this.kind = failure.kind;
  }

  static DatabaseFailure noApiConnection() {
    return new DatabaseFailure(
        new SQLException("The API's share of the connections is taken", NO_API_CONNECTION));
  }

  /** Finds the SQL error among the causes of an exception from Hibernate or JTA. */
  public static Optional<DatabaseFailure> findIn(Throwable failure) {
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

  /** Returns true if PostgreSQL ended work that took too long, so less work might succeed. */
  public boolean tookTooLong() {
    return TIMEOUTS.contains(state);
  }

  /** Returns false if a timeout, a trigger or a damaged row may be the cause. */
  public boolean concernsAllWork() {
    return kind == Kind.UNAVAILABLE
        && !tookTooLong()
        && !state.startsWith("P0")
        && !state.startsWith("XX");
  }

  /** Returns what to tell an API caller about a transient failure. */
  public String advice() {
    return switch (state) {
      case QUERY_CANCELED ->
          "PostgreSQL stopped a statement that ran too long; an API call's may take 15 seconds."
              + " Narrow the request, or send it again.";
      case NO_API_CONNECTION ->
          "Other API calls hold the API's half of the connections to PostgreSQL"
              + " (QUARKUS_DATASOURCE_JDBC_MAX_SIZE). Send the request again.";
      default -> "PostgreSQL is away or busy. Send the request again.";
    };
  }

  private static Kind kindOf(String state) {
    if (state.equals("23505") || state.startsWith("40")) {
      return Kind.CONFLICT;
    }
    if (state.equals("55P03")) {
      return Kind.LOCK_TIMEOUT;
    }
    return state.startsWith("22") || state.startsWith("23") || state.startsWith("54")
        ? Kind.INVALID_DATA
        : Kind.UNAVAILABLE;
  }
}
