package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Postgres;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipFile;

/**
 * A release's database as text. The schema is that release's own migrations. Each line of the rows
 * is a table's name, a tab and a row as JSON.
 */
final class Dump {
  private static final String HISTORY =
      """
      create table flyway_schema_history (
        installed_rank int primary key, version varchar(50), description varchar(200) not null,
        type varchar(20) not null, script varchar(1000) not null, checksum int,
        installed_by varchar(100) not null, installed_on timestamp not null default now(),
        execution_time int not null, success boolean not null);
      """;

  private Dump() {}

  /** The statements that make the empty tables, and move each sequence to where it was. */
  static String schema(Postgres postgres, Path jar) throws IOException {
    StringBuilder schema = new StringBuilder(HISTORY);
    try (Stream<Path> jars = Files.list(jar.resolveSibling("app"));
        ZipFile application = new ZipFile(jars.findFirst().orElseThrow().toFile())) {
      for (String script :
          postgres.column("select script from flyway_schema_history order by installed_rank")) {
        String name = script.substring(script.lastIndexOf('/') + 1);
        byte[] sql =
            application.getInputStream(application.getEntry("db/migration/" + name)).readAllBytes();
        schema.append("\n-- ").append(name).append('\n').append(new String(sql, UTF_8));
      }
    }
    postgres
        .column(
            "select format('select setval(%L, %s);', sequencename, last_value) from pg_sequences"
                + " where last_value is not null order by 1")
        .forEach(statement -> schema.append('\n').append(statement));
    return schema.append('\n').toString();
  }

  static String rows(Postgres postgres) {
    StringBuilder rows = new StringBuilder();
    for (String table :
        postgres.column("select tablename from pg_tables where schemaname = 'public' order by 1")) {
      List<String> found = postgres.column("select row_to_json(stored) from " + table + " stored");
      assertThat(found)
          .as("the rows of %s, for which a Stored class must write one", table)
          .isNotEmpty();
      found.forEach(row -> rows.append(table).append('\t').append(row).append('\n'));
    }
    return rows.toString();
  }

  static void restore(Postgres postgres, String schema, String rows) throws SQLException {
    try (Connection connection = postgres.connect();
        Statement statement = connection.createStatement()) {
      statement.execute(schema);
      // Foreign keys are then not checked, so the tables may come in any order.
      statement.execute("set session_replication_role = replica");
      for (String line : rows.lines().toList()) {
        String[] tableAndRow = line.split("\t", 2);
        try (PreparedStatement insert =
            connection.prepareStatement(
                "insert into %1$s overriding system value select * from json_populate_record(null::%1$s, ?::json)"
                    .formatted(tableAndRow[0]))) {
          insert.setString(1, tableAndRow[1]);
          insert.execute();
        }
      }
    }
  }

  static void save(Path file, String rows) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(rows.getBytes(UTF_8));
    }
  }

  static String load(Path file) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
