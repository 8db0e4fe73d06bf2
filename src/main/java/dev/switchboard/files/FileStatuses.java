package dev.switchboard.files;

import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reports whether files are stored, are still being fetched, or could not be fetched. */
@Singleton
public final class FileStatuses {
  private final Database database;

  /** The size is null until the file is stored. The failure says why it never will be. */
  public record FileStatus(
      UUID id,
      @Nullable String filename,
      @Nullable String contentType,
      @Nullable Long size,
      @Nullable String failure) {}

  FileStatuses(Database database) {
    this.database = database;
  }

  /** Returns the status of each of these files that has not been deleted. */
  public Map<UUID, FileStatus> of(List<UUID> ids) {
    String query = "select id, filename, content_type, size, failure from file where id = any (?)";
    return database
        .apiTransaction((sql, now) -> sql.query(query, FileStatuses::read, Column.uuid(ids)))
        .stream()
        .collect(Collectors.toMap(FileStatus::id, status -> status));
  }

  private static FileStatus read(ResultSet row) throws SQLException {
    return new FileStatus(
        row.getObject("id", UUID.class),
        row.getString("filename"),
        row.getString("content_type"),
        row.getObject("size", Long.class),
        row.getString("failure"));
  }
}
