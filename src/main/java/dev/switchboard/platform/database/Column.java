package dev.switchboard.platform.database;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One value from each of many rows, bound as an array for {@code unnest} or {@code = any}. */
public final class Column {
  private final String type;
  private final Object[] values;

  private Column(String type, Object[] values) {
    this.type = type;
    this.values = values;
  }

  /** Unlike a {@code Function}, it may return null. */
  @FunctionalInterface
  public interface Getter<R, V> {
    @Nullable V get(R row);
  }

  public static <R> Column text(Collection<R> rows, Getter<R, String> getter) {
    return of("text", new String[rows.size()], rows, getter);
  }

  public static <R> Column uuid(Collection<R> rows, Getter<R, UUID> getter) {
    return of("uuid", new UUID[rows.size()], rows, getter);
  }

  public static Column uuid(Collection<UUID> values) {
    return uuid(values, value -> value);
  }

  public static <R> Column bigint(Collection<R> rows, Getter<R, Long> getter) {
    return of("int8", new Long[rows.size()], rows, getter);
  }

  public static <R> Column bytes(Collection<R> rows, Getter<R, byte[]> getter) {
    return of("bytea", new byte[rows.size()][], rows, getter);
  }

  /** The rows of a batch mostly share their times, so each distinct time is formatted once. */
  public static <R> Column time(Collection<R> rows, Getter<R, Instant> getter) {
    Map<Instant, String> formatted = new HashMap<>();
    Getter<R, String> text =
        row -> {
          Instant time = getter.get(row);
          return time == null ? null : formatted.computeIfAbsent(time, Instant::toString);
        };
    return of("timestamptz", new String[rows.size()], rows, text);
  }

  private static <R, V> Column of(
      String type, Object[] values, Collection<R> rows, Getter<R, V> getter) {
    int next = 0;
    for (R row : rows) {
      values[next++] = getter.get(row);
    }
    return new Column(type, values);
  }

  void bind(PreparedStatement statement, int index) throws SQLException {
    statement.setArray(index, statement.getConnection().createArrayOf(type, values));
  }
}
