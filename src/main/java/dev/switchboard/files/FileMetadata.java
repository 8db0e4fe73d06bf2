package dev.switchboard.files;

import dev.switchboard.message.Attachment;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A file's row. The file is ready if it has a size, and otherwise pending or failed. */
@Entity
@Table(name = "file")
class FileMetadata {
  @Id UUID id;
  @Nullable String filename;
  @Nullable String contentType;
  @Nullable Long size;

  /** When a temporary file is deleted. */
  @Nullable Instant discardAt;

  /** When a pending file is next downloaded, or when the lease of its download expires. */
  @Nullable Instant fetchAt;

  int attempts;
  @Nullable String lastError;

  /** Why the download was given up. */
  @Nullable String failure;

  @ApplicationScoped
  static class Repository implements PanacheRepositoryBase<FileMetadata, UUID> {}

  FileStatus status() {
    return new FileStatus(id, filename, contentType, size, failure);
  }

  Attachment requireReady() {
    if (failure != null) {
      throw new RequestException(
          RequestException.Kind.GONE, "The file could not be fetched. " + failure);
    }
    if (size == null) {
      throw RequestException.unavailable(
          "The file is pending: it is still being fetched. Ask again."
              + (lastError == null ? "" : " The last attempt failed. " + lastError));
    }
    return new Attachment(id, filename, contentType, size);
  }
}
