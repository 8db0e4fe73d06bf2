package dev.switchboard.files;

import dev.switchboard.message.Attachment;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.lease.HeldLease;
import dev.switchboard.platform.lease.LeaseKeeper;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The queue of files to download from providers. While a download runs, {@code fetch_at} is the
 * expiry of its lease. The statements are plain SQL because they skip locked rows.
 */
@Singleton
final class PendingFiles {
  private static final Duration MAX_DOWNLOAD_TIME = Duration.ofMinutes(15);

  private final Database database;
  private final LeaseKeeper<Claim> leases =
      new LeaseKeeper<Claim>(this::renew).inBackground("media");

  /** The number of the attempt is the lease's holder token. */
  record Claim(UUID id, @Nullable String source, int attempt) {}

  PendingFiles(Database database) {
    this.database = database;
  }

  List<ProfileId> profilesWithWork() {
    return database.query(
        "select distinct channel, profile from file where fetch_at <= now()",
        row -> new ProfileId(row.getString(1), row.getString(2)));
  }

  Optional<HeldLease<Claim>> claim(ProfileId profile) {
    long askedAt = leases.now();
    List<Claim> claimed =
        database.query(
            """
            update file set fetch_at = now() + ?::interval, attempts = attempts + 1
            where id = (select id from file where channel = ? and profile = ? and fetch_at <= now() order by fetch_at limit 1 for update skip locked)
            returning id, source, attempts
            """,
            row -> new Claim(row.getObject(1, UUID.class), row.getString(2), row.getInt(3)),
            HeldLease.TERM,
            profile.channel(),
            profile.name());
    return claimed.stream().findFirst().map(claim -> leases.hold(claim, askedAt));
  }

  /** Returns false if the file has been erased or another node has claimed it. */
  boolean postpone(Claim claim, Duration delay, @Nullable String error) {
    String statement =
        """
        update file set fetch_at = now() + ?::interval, last_error = coalesce(?, last_error)
        where id = ? and attempts = ? and fetch_at is not null
        """;
    return database.update(statement, delay, error, claim.id(), claim.attempt()) == 1;
  }

  void fail(Claim claim, String reason) {
    database.update(
        """
        update file set fetch_at = null, failure = ?
        where id = ? and attempts = ? and fetch_at is not null
        """,
        reason,
        claim.id(),
        claim.attempt());
  }

  /** Fails a batch of the profile's files that are due. */
  void failDue(ProfileId profile, String reason) {
    database.update(
        """
        update file set fetch_at = null, failure = ? where id = any (array(
          select id from file where channel = ? and profile = ? and fetch_at <= now() limit 10000 for update skip locked))
        """,
        reason,
        profile.channel(),
        profile.name());
  }

  /** Moves a finished download's chunks to the pending file, so it is never seen half written. */
  void complete(Claim claim, Attachment download) {
    database.apiEntityTransaction(
        (sql, now) -> {
          int completed =
              sql.update(
                  """
                  update file set size = ?, content_type = coalesce(content_type, ?), fetch_at = null, failure = null, last_error = null
                  where id = ? and size is null
                  """,
                  download.size(),
                  download.contentType(),
                  claim.id());
          if (completed == 1) {
            sql.update(
                "update file_chunk set file_id = ? where file_id = ?",
                claim.id(),
                download.fileuuid());
          }
          return sql.update("delete from file where id = ?", download.fileuuid());
        });
  }

  private List<HeldLease<Claim>> renew(List<HeldLease<Claim>> due) {
    return due.stream().filter(lease -> lease.writeFenced(() -> extend(lease))).toList();
  }

  /** A closed lease is not extended, because that would overwrite the delay before the retry. */
  private boolean extend(HeldLease<Claim> lease) {
    return lease.isHeld()
        && lease.age().compareTo(MAX_DOWNLOAD_TIME) < 0
        && postpone(lease.claim(), HeldLease.TERM, null);
  }
}
