package dev.switchboard.platform.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements in one transaction. Besides the usual types, an argument may be a {@link Column},
 * an {@code Instant}, or a {@code Duration} for {@code ?::interval}.
 */
public final class Sql {
  private final Connection connection;
  private final Consumer<Runnable> afterCommit;

  Sql(Connection connection, Consumer<Runnable> afterCommit) {
    this.connection = connection;
    this.afterCommit = afterCommit;
  }

  @FunctionalInterface
  public interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  public <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... arguments) {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, arguments);
      try (ResultSet rows = statement.executeQuery()) {
        List<T> results = new ArrayList<>();
        while (rows.next()) {
          results.add(reader.read(rows));
        }
        return results;
      }
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
  }

  public <T> Optional<T> queryFirst(
      String sql, RowReader<T> reader, @Nullable Object... arguments) {
    return query(sql, reader, arguments).stream().findFirst();
  }

  /** Runs a query whose first column is a uuid. */
  public List<UUID> queryIds(String sql, @Nullable Object... arguments) {
    return query(sql, row -> row.getObject(1, UUID.class), arguments);
  }

  public int update(String sql, @Nullable Object... arguments) {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, arguments);
      return statement.executeUpdate();
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
  }

  /** Runs the action only if the transaction commits. The action must be quick. */
  public void afterCommit(Runnable action) {
    afterCommit.accept(action);
  }

  public static @Nullable Instant instant(ResultSet row, String column) throws SQLException {
    OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
    return time == null ? null : time.toInstant();
  }

  private static void bind(PreparedStatement statement, @Nullable Object[] arguments)
      throws SQLException {
    for (int i = 0; i < arguments.length; i++) {
      Object argument = arguments[i];
      if (argument instanceof Column column) {
        column.bind(statement, i + 1);
      } else if (argument instanceof Duration interval) {
        statement.setString(i + 1, interval.toString());
      } else {
        statement.setObject(
            i + 1, argument instanceof Instant time ? time.atOffset(ZoneOffset.UTC) : argument);
      }
    }
  }
}
