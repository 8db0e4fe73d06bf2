package dev.switchboard.files;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.StoredFiles;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.Text;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Files in PostgreSQL, a chunk to a transaction, so that none is ever whole in memory and no
 * connection waits on a slow sender. Every method blocks.
 */
@Singleton
public final class FileStore implements StoredFiles {
  static final int CHUNK_BYTES = 256 << 10;

  private static final int LONGEST_LABEL = 1_000;

  private final Database database;
  private final Workers sweeper = new Workers("file-sweeper", 1);
  private final OutageLog outage = new OutageLog("Removing unclaimed files");

  FileStore(Database database) {
    this.database = database;
  }

  void start(@Observes StartupEvent event) {
    sweeper.every(Duration.ofSeconds(5), this::sweep);
  }

  void stop(@Observes ShutdownEvent event) {
    sweeper.stop(Duration.ofSeconds(1));
  }

  /**
   * Stores a stream, without closing it. The file is removed an hour later unless an item that
   * lists it has been accepted or parked by then, or {@link #keep} was called.
   */
  @Override
  public Attachment write(@Nullable String filename, @Nullable String contentType, InputStream in)
      throws IOException {
    return write(UUID.randomUUID(), filename, contentType, in);
  }

  /** The same, for a file that an item has already named. */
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
        append(new Attachment(id, name, type, last ? size : null), position, chunk);
        if (last) {
          return new Attachment(id, name, type, size);
        }
      }
    } catch (IOException | RuntimeException e) {
      discard(id);
      throw e;
    }
  }

  /** Claims a written file that belongs to no message. */
  public void keep(UUID id) {
    database.transaction(
        (sql, now) -> sql.update("update file set discard_at = null where id = ?", id));
  }

  /** Removes an unclaimed file now rather than in an hour. It neither blocks nor fails. */
  public void discard(UUID id) {
    sweeper.execute(() -> remove("delete from file where id = ? and discard_at is not null", id));
  }

  /**
   * A file that is ready; else a {@link RequestException}: 404, 503 while pending, 410 if that
   * failed.
   */
  @Override
  public Attachment require(UUID id) {
    return database
        .transaction(
            (sql, now) -> sql.query("select * from file where id = ?", FileStore::ready, id))
        .stream()
        .findFirst()
        .orElseThrow(FileStore::unknown);
  }

  /** The bytes, read as they are asked for. It refuses as {@link #require} does. */
  @Override
  public InputStream open(UUID id) {
    return new ChunkStream(position -> chunk(id, position), requireNonNull(require(id).size()));
  }

  byte[] chunk(UUID id, int position) {
    return database
        .transaction(
            (sql, now) ->
                sql.query(
                    "select bytes from file_chunk where file_id = ? and position = ?",
                    row -> row.getBytes(1),
                    id,
                    position))
        .stream()
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("The file has just been erased."));
  }

  static RequestException unknown() {
    return RequestException.notFound("There is no file with this fileuuid.");
  }

  static @Nullable String label(@Nullable String text) {
    return text == null ? null : Text.cut(Text.clean(text), LONGEST_LABEL);
  }

  private void append(Attachment file, int position, byte[] chunk) {
    UUID id = file.fileuuid();
    database.transaction(
        (sql, now) -> {
          if (position == 0) {
            sql.update(
                "insert into file (id, filename, content_type, size, discard_at) values (?, ?, ?,"
                    + " ?, now() + interval '1 hour')",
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

  private static Attachment ready(ResultSet row) throws SQLException {
    if (row.getString("failure") != null) {
      throw new RequestException(
          RequestException.Kind.GONE, "The file could not be fetched. " + row.getString("failure"));
    }
    Long size = row.getObject("size", Long.class);
    if (size == null) {
      String error = row.getString("last_error");
      throw RequestException.unavailable(
          "The file is pending: it is still being fetched. Ask again."
              + (error == null ? "" : " The last attempt failed. " + error));
    }
    return new Attachment(
        row.getObject("id", UUID.class),
        row.getString("filename"),
        row.getString("content_type"),
        size);
  }

  private void sweep() {
    int removed;
    do {
      removed =
          remove(
              "delete from file where id = any (array(select id from file where discard_at <= now()"
                  + " limit 10 for update skip locked))");
    } while (removed > 0);
  }

  private int remove(String statement, Object... arguments) {
    try {
      int removed = database.transaction((sql, now) -> sql.update(statement, arguments));
      outage.ended();
      return removed;
    } catch (DatabaseFailure e) {
      outage.began(e);
      return 0;
    }
  }
}
