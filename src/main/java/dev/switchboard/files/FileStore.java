package dev.switchboard.files;

import static io.quarkus.scheduler.Scheduled.ConcurrentExecution.SKIP;
import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.StoredFiles;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.scheduler.Scheduled;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes files in chunks. Each chunk has its own transaction, so a file is never whole in
 * memory and no connection waits for a slow client. Writing is plain SQL, because an attachment is
 * written while its webhook waits for an answer.
 */
@Singleton
public final class FileStore implements StoredFiles {
  static final int CHUNK_BYTES = 256 << 10;

  private static final int MAX_LABEL_LENGTH = 1_000;
  private static final String DELETE_EXPIRED =
      """
      delete from file where id = any (array(
        select id from file where discard_at <= now() limit 10 for update skip locked))
      """;

  private final Database database;
  private final FileMetadata.Repository metadata;
  private final Workers deleter = new Workers("file-deleter", 1);
  private final OutageLog outage = new OutageLog("Removing unclaimed files");

  FileStore(Database database, FileMetadata.Repository metadata) {
    this.database = database;
    this.metadata = metadata;
  }

  @Override
  public Attachment write(@Nullable String filename, @Nullable String contentType, InputStream in)
      throws IOException {
    return write(UUID.randomUUID(), filename, contentType, in);
  }

  /** Stores a temporary file under an id that the caller has chosen. */
  public Attachment write(
      UUID id, @Nullable String filename, @Nullable String contentType, InputStream in)
      throws IOException {
    String name = label(filename);
    String type = label(contentType);
    long size = 0;
    try {
      for (int position = 0; ; position++) {
        byte[] chunk = in.readNBytes(CHUNK_BYTES);
        size += chunk.length;
        boolean last = chunk.length < CHUNK_BYTES;
        Attachment file = new Attachment(id, name, type, last ? size : null);
        append(file, position, chunk);
        if (last) {
          return file;
        }
      }
    } catch (IOException | RuntimeException e) {
      discard(id);
      throw e;
    }
  }

  /** Deletes a temporary file before it expires. It neither blocks nor throws. */
  public void discard(UUID id) {
    String statement = "delete from file where id = ? and discard_at is not null";
    deleter.execute(() -> outage.run(() -> database.update(statement, id)));
  }

  @Override
  public Attachment require(UUID id) {
    // Senders call this too, and they must not queue for the API's connections.
    return database
        .backgroundEntityTransaction((sql, now) -> metadata.findByIdOptional(id))
        .orElseThrow(FileStore::notFound)
        .requireReady();
  }

  @Override
  public InputStream open(UUID id) {
    return new ChunkStream(position -> chunk(id, position), requireNonNull(require(id).size()));
  }

  byte[] chunk(UUID id, int position) {
    String query = "select bytes from file_chunk where file_id = ? and position = ?";
    return database
        .hotPathTransaction(
            (sql, now) -> sql.queryFirst(query, row -> row.getBytes(1), id, position))
        .orElseThrow(() -> RequestException.notFound("The file has just been erased."));
  }

  @Scheduled(every = "5s", concurrentExecution = SKIP)
  void deleteExpired() {
    outage.run(
        () -> {
          while (database.update(DELETE_EXPIRED) > 0) {
            // Each transaction deletes only a few files, because a file may be large.
          }
        });
  }

  static UUID parseId(String fileuuid) {
    return RequestParameters.uuid(fileuuid).orElseThrow(FileStore::notFound);
  }

  private static RequestException notFound() {
    return RequestException.notFound("There is no file with this fileuuid.");
  }

  /** Makes a name, type or id from a sender safe to store. */
  static @Nullable String label(@Nullable String text) {
    return text == null ? null : Text.cut(Text.clean(text), MAX_LABEL_LENGTH);
  }

  private void append(Attachment file, int position, byte[] chunk) {
    UUID id = file.fileuuid();
    database.hotPathTransaction(
        (sql, now) -> {
          if (position == 0) {
            sql.update(
                """
                insert into file (id, filename, content_type, size, discard_at)
                values (?, ?, ?, ?, now() + interval '1 hour')
                """,
                id,
                file.filename(),
                file.contentType(),
                file.size());
          } else if (file.size() != null) {
            sql.update("update file set size = ? where id = ?", file.size(), id);
          }
          return sql.update("insert into file_chunk values (?, ?, ?)", id, position, chunk);
        });
  }
}
