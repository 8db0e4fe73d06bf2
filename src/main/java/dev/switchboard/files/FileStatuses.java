package dev.switchboard.files;

import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reports whether files are stored, are still being fetched, or could not be fetched. */
@Singleton
public final class FileStatuses {
  private final Database database;
  private final FileMetadata.Repository files;

  /** The size is null until the file is stored. The failure says why it never will be. */
  public record FileStatus(
      @Nullable String filename,
      @Nullable String contentType,
      @Nullable Long size,
      @Nullable String failure) {}

  FileStatuses(Database database, FileMetadata.Repository files) {
    this.database = database;
    this.files = files;
  }

  /** Returns the status of each of these files that has not been deleted. */
  public Map<UUID, FileStatus> of(List<UUID> ids) {
    return database.withEntities((sql, now) -> files.list("id in ?1", ids)).stream()
        .collect(
            Collectors.toMap(
                file -> file.id,
                file -> new FileStatus(file.filename, file.contentType, file.size, file.failure)));
  }
}
