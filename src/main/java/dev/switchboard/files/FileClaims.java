package dev.switchboard.files;

import dev.switchboard.channel.ItemFile;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What one intake transaction does to files. Without files it runs no statement. */
public final class FileClaims {
  private record Claim<F>(F file, ProfileId profile, UUID message, @Nullable UUID conversation) {}

  private final Sql sql;
  private final Runnable onPending;
  private final List<Claim<ItemFile.Stored>> stored = new ArrayList<>();
  private final List<Claim<ItemFile.Remote>> remote = new ArrayList<>();
  private final List<UUID> unwanted = new ArrayList<>();

  FileClaims(Sql sql, Runnable onPending) {
    this.sql = sql;
    this.onPending = onPending;
  }

  /** A parked message has no conversation; nothing is fetched for it until it is routed. */
  public void claim(
      List<ItemFile> files, ProfileId profile, UUID message, @Nullable UUID conversation) {
    for (ItemFile file : files) {
      if (file instanceof ItemFile.Stored written) {
        stored.add(new Claim<>(written, profile, message, conversation));
      } else if (file instanceof ItemFile.Remote pending && conversation != null) {
        remote.add(new Claim<>(pending, profile, message, conversation));
      }
    }
  }

  /** For a duplicate. A file that an earlier item has claimed stays. */
  public void drop(List<ItemFile> files) {
    for (ItemFile file : files) {
      if (file instanceof ItemFile.Stored written) {
        unwanted.add(written.fileuuid());
      }
    }
  }

  /** Gives up the files of a parked message that is retried, but for those claimed again. */
  public void release(UUID message) {
    sql.update(
        "update file set message_id = null, discard_at = now() where message_id = ?", message);
  }

  /** Call it before the conversations are saved, so that a merge moves these rows too. */
  public void save() {
    if (!unwanted.isEmpty()) {
      sql.update(
          "update file set discard_at = now() where id = any (?) and discard_at is not null",
          Column.uuid(unwanted));
    }
    if (!stored.isEmpty()) {
      sql.update(
          """
          update file set message_id = new.message_id, conversation_id = new.conversation_id, discard_at = null
          from unnest(?, ?, ?) as new (id, message_id, conversation_id) where file.id = new.id
          """,
          Column.uuid(stored, claim -> claim.file().fileuuid()),
          Column.uuid(stored, Claim::message),
          Column.uuid(stored, Claim::conversation));
    }
    if (!remote.isEmpty()) {
      sql.update(
          """
          insert into file (id, filename, content_type, message_id, conversation_id, channel, profile, source, fetch_at)
          select *, now() from unnest(?, ?, ?, ?, ?, ?, ?, ?)
          """,
          Column.uuid(remote, claim -> claim.file().attachment().fileuuid()),
          Column.text(remote, claim -> FileStore.label(claim.file().attachment().filename())),
          Column.text(remote, claim -> FileStore.label(claim.file().attachment().contentType())),
          Column.uuid(remote, Claim::message),
          Column.uuid(remote, Claim::conversation),
          Column.text(remote, claim -> claim.profile().channel()),
          Column.text(remote, claim -> claim.profile().name()),
          Column.text(remote, claim -> FileStore.label(claim.file().source())));
      sql.afterCommit(onPending);
    }
  }
}
