package dev.switchboard.files;

import dev.switchboard.message.Attachment;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.james.mime4j.MimeException;
import org.jspecify.annotations.Nullable;

/** The operations on files that the API and the console offer, apart from downloads. */
@Singleton
public final class FileService {
  private static final String LIMIT_SETTING = "SWITCHBOARD_LIMITS_FILE";

  /** A form may exceed the file limit by this much, for its boundaries and headers. */
  private static final int FRAMING_BYTES = 32 << 10;

  private final Database database;
  private final FileMetadata.Repository metadata;
  private final FileStore store;
  private final FileLinks links;
  private final long limit;

  FileService(
      Database database,
      FileMetadata.Repository metadata,
      FileStore store,
      FileLinks links,
      SwitchboardConfig config) {
    this.database = database;
    this.metadata = metadata;
    this.store = store;
    this.links = links;
    this.limit = config.limits().file().asLongValue();
  }

  /** Stores the file of a multipart form, whose only field must be {@code file}. */
  public Attachment upload(@Nullable String contentType, long declaredLength, InputStream body) {
    if (contentType == null
        || !contentType.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")) {
      throw RequestException.invalid(
          "file", "must be a field of a multipart form, as in curl -F file=@invoice.pdf");
    }
    if (declaredLength > limit + FRAMING_BYTES) {
      throw RequestException.tooLarge(limit, LIMIT_SETTING);
    }
    try {
      return store(
          new MultipartReader(contentType, new LimitedStream(body, limit + FRAMING_BYTES)));
    } catch (LimitedStream.Exceeded e) {
      throw RequestException.tooLarge(limit, LIMIT_SETTING);
    } catch (IOException | MimeException e) {
      throw RequestException.invalid(
          "The multipart form is malformed, or broke off before its last boundary.");
    }
  }

  /** Returns the status of each of these files that has not been deleted. */
  public Map<UUID, FileStatus> statuses(List<UUID> ids) {
    return database.apiEntityTransaction((sql, now) -> metadata.list("id in ?1", ids)).stream()
        .map(FileMetadata::status)
        .collect(Collectors.toMap(FileStatus::id, status -> status));
  }

  /** Returns a signed link to a file that is ready. */
  public String link(UUID id) {
    return links.linkTo(store.require(id).fileuuid());
  }

  /** Makes a file whose download failed pending again. */
  public void retry(UUID id) {
    String requeue =
        "fetchAt = ?1, attempts = 0, failure = null, lastError = null"
            + " where id = ?2 and failure is not null";
    if (database.apiEntityTransaction((sql, now) -> metadata.update(requeue, now, id)) == 0) {
      store.require(id);
      throw RequestException.conflict("This file is ready, so there is nothing to retry.");
    }
  }

  private Attachment store(MultipartReader form) throws IOException, MimeException {
    MultipartReader.FormField field =
        form.next().orElseThrow(() -> RequestException.invalid("file", "is required"));
    if (!"file".equals(field.name())) {
      throw notTheOnlyField();
    }
    Attachment file =
        store.write(field.filename(), field.contentType(), new LimitedStream(field.bytes(), limit));
    try {
      if (form.next().isPresent()) {
        throw notTheOnlyField();
      }
      // A finished upload must not fail because other calls hold the API's connections.
      database.backgroundEntityTransaction(
          (sql, now) -> metadata.update("discardAt = null where id = ?1", file.fileuuid()));
      return file;
    } catch (IOException | MimeException | RuntimeException e) {
      store.discard(file.fileuuid());
      throw e;
    }
  }

  private static RequestException notTheOnlyField() {
    return RequestException.invalid("file", "must be the form's only field");
  }
}
