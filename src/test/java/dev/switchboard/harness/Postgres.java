package dev.switchboard.harness;

import dev.switchboard.app.embedded.EmbeddedPostgres;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** Connects to a node's database, so that a test can inspect it or cause a fault in it. */
public record Postgres(String url, String password) {
  public Connection connect() throws SQLException {
    return DriverManager.getConnection(url, EmbeddedPostgres.USER, password);
  }

  public void execute(String sql) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The first column of every row. */
  public List<String> column(String sql) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Every column of every table in which this text occurs. */
  public List<String> columnsHolding(String text) {
    String search =
        String.join(
            " union all ",
            column(
                """
                select format('select %L where exists (select from %I where position(%s) > 0)', table_name || '.' || column_name, table_name,
                  format(case data_type when 'bytea' then '%L::bytea in %I' else '%L in %I::text' end, 'TEXT', column_name))
                from information_schema.columns where table_schema = 'public'
                """
                    .replace("TEXT", text)));
    return column(search);
  }
}
