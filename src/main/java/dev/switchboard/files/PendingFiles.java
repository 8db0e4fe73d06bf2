package dev.switchboard.files;

import dev.switchboard.message.Attachment;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The queue of chat media. A claim lapses unless it is extended, so a dead node loses nothing. */
@Singleton
final class PendingFiles {
  static final Duration CLAIM = Duration.ofSeconds(10);

  private final Database database;

  /** The attempt's number fences off a node whose claim has lapsed. */
  record Claim(UUID id, @Nullable String source, int attempt) {}

  PendingFiles(Database database) {
    this.database = database;
  }

  List<ProfileId> profilesWithWork() {
    return database.transaction(
        (sql, now) ->
            sql.query(
                "select distinct channel, profile from file where fetch_at <= now()",
                row -> new ProfileId(row.getString(1), row.getString(2))));
  }

  Optional<Claim> claim(ProfileId profile) {
    return database
        .transaction(
            (sql, now) ->
                sql.query(
                    """
                    update file set fetch_at = ?, attempts = attempts + 1
                    where id = (select id from file where channel = ? and profile = ? and fetch_at <= now() order by fetch_at limit 1 for update skip locked)
                    returning id, source, attempts
                    """,
                    row -> new Claim(row.getObject(1, UUID.class), row.getString(2), row.getInt(3)),
                    now.plus(CLAIM),
                    profile.channel(),
                    profile.name()))
        .stream()
        .findFirst();
  }

  /** False if the file is erased or another node has it. */
  boolean postpone(Claim claim, Duration pause, @Nullable String error) {
    return database.transaction(
        (sql, now) ->
            sql.update(
                    "update file set fetch_at = ?, last_error = coalesce(?, last_error) where id ="
                        + " ? and attempts = ? and fetch_at is not null",
                    now.plus(pause),
                    error,
                    claim.id(),
                    claim.attempt())
                == 1);
  }

  void fail(Claim claim, String reason) {
    database.transaction(
        (sql, now) ->
            sql.update(
                "update file set fetch_at = null, failure = ? where id = ? and attempts = ? and"
                    + " fetch_at is not null",
                reason,
                claim.id(),
                claim.attempt()));
  }

  /** Fails a batch of a profile's files that are due. */
  void failDue(ProfileId profile, String reason) {
    database.transaction(
        (sql, now) ->
            sql.update(
                """
                update file set fetch_at = null, failure = ? where id = any (array(
                  select id from file where channel = ? and profile = ? and fetch_at <= now() limit 10000 for update skip locked))
                """,
                reason,
                profile.channel(),
                profile.name()));
  }

  /** Gives the pending file the chunks of a download, so that it is never seen half written. */
  void complete(Claim claim, Attachment download) {
    database.withEntities(
        (sql, now) -> {
          int waiting =
              sql.update(
                  """
                  update file set size = ?, content_type = coalesce(content_type, ?), fetch_at = null, failure = null, last_error = null
                  where id = ? and size is null
                  """,
                  download.size(),
                  download.contentType(),
                  claim.id());
          if (waiting == 1) {
            sql.update(
                "update file_chunk set file_id = ? where file_id = ?",
                claim.id(),
                download.fileuuid());
          }
          return sql.update("delete from file where id = ?", download.fileuuid());
        });
  }

  /** False unless the file had failed. */
  boolean requeue(UUID id) {
    return database.transaction(
        (sql, now) ->
            sql.update(
                    "update file set fetch_at = now(), attempts = 0, failure = null, last_error ="
                        + " null where id = ? and failure is not null",
                    id)
                == 1);
  }
}
