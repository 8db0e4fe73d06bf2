package dev.switchboard.harness;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Collectors;

/** Gives a conversation a long history quickly, by copying the rows that the node has stored. */
public record Histories(Postgres postgres) {
  /** Adds copies of one row that matches the condition. They get new ids of the same time. */
  public void copy(String table, String condition, int copies) {
    List<String> columns =
        postgres.column(
            "select column_name from information_schema.columns where table_schema = 'public' and is_identity = 'NO' and table_name = '%s'"
                .formatted(table));
    String values =
        columns.stream()
            .map(
                name ->
                    List.of("id", "event_id").contains(name)
                        ? "(left(%s::text, 24) || lpad(to_hex(n * 4), 12, '0'))::uuid"
                            .formatted(name)
                        : name)
            .collect(Collectors.joining(", "));
    postgres.execute(
        "insert into %1$s (%2$s) select %3$s from (select * from %1$s where %4$s limit 1) as model, generate_series(1, %5$d) as n"
            .formatted(table, String.join(", ", columns), values, condition, copies));
  }

  public long count(String table, String condition) {
    return Long.parseLong(
        postgres.column("select count(*) from " + table + " where " + condition).get(0));
  }

  /** Locks the rows that the query selects, until the connection is closed. */
  public Connection lock(String query) throws SQLException {
    Connection connection = postgres.connect();
    connection.setAutoCommit(false);
    try (Statement statement = connection.createStatement()) {
      statement.execute(query + " for update");
    }
    return connection;
  }
}
