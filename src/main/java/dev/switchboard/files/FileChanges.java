package dev.switchboard.files;

import dev.switchboard.channel.ItemFile;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Collects one intake transaction's changes to files, and writes them in a few statements. */
public final class FileChanges {
  private record OwnedFile<F>(
      F file, ProfileId profile, UUID message, @Nullable UUID conversation) {}

  private final Sql sql;
  private final Runnable onPending;
  private final List<OwnedFile<ItemFile.Stored>> stored = new ArrayList<>();
  private final List<OwnedFile<ItemFile.Remote>> remote = new ArrayList<>();
  private final List<UUID> discarded = new ArrayList<>();
  private final List<UUID> detached = new ArrayList<>();

  FileChanges(Sql sql, Runnable onPending) {
    this.sql = sql;
    this.onPending = onPending;
  }

  /**
   * Attaches files to a message. A parked message has no conversation, and its remote files are not
   * downloaded until it is routed.
   */
  public void attach(
      List<ItemFile> files, ProfileId profile, UUID message, @Nullable UUID conversation) {
    for (ItemFile file : files) {
      if (file instanceof ItemFile.Stored written) {
        stored.add(new OwnedFile<>(written, profile, message, conversation));
      } else if (file instanceof ItemFile.Remote pending && conversation != null) {
        remote.add(new OwnedFile<>(pending, profile, message, conversation));
      }
    }
  }

  /** Discards the files of a duplicate, except those that are attached to an earlier message. */
  public void discard(List<ItemFile> files) {
    for (ItemFile file : files) {
      if (file instanceof ItemFile.Stored written) {
        discarded.add(written.fileuuid());
      }
    }
  }

  /** Detaches the files of a parked message for a retry. They expire unless attached again. */
  public void detach(UUID message) {
    detached.add(message);
  }

  /** This must run before the conversations are saved, so that a merge moves these rows too. */
  public void save() {
    for (UUID message : detached) {
      sql.update(
          "update file set message_id = null, discard_at = now() where message_id = ?", message);
    }
    if (!discarded.isEmpty()) {
      sql.update(
          "update file set discard_at = now() where id = any (?) and discard_at is not null",
          Column.uuid(discarded));
    }
    if (!stored.isEmpty()) {
      sql.update(
          """
          update file set message_id = new.message_id, conversation_id = new.conversation_id, discard_at = null
          from unnest(?, ?, ?) as new (id, message_id, conversation_id) where file.id = new.id
          """,
          Column.uuid(stored, row -> row.file().fileuuid()),
          Column.uuid(stored, OwnedFile::message),
          Column.uuid(stored, OwnedFile::conversation));
    }
    if (!remote.isEmpty()) {
      sql.update(
          """
          insert into file (id, filename, content_type, message_id, conversation_id, channel, profile, source, fetch_at)
          select *, now() from unnest(?, ?, ?, ?, ?, ?, ?, ?)
          """,
          Column.uuid(remote, row -> row.file().attachment().fileuuid()),
          Column.text(remote, row -> FileStore.label(row.file().attachment().filename())),
          Column.text(remote, row -> FileStore.label(row.file().attachment().contentType())),
          Column.uuid(remote, OwnedFile::message),
          Column.uuid(remote, OwnedFile::conversation),
          Column.text(remote, row -> row.profile().channel()),
          Column.text(remote, row -> row.profile().name()),
          Column.text(remote, row -> FileStore.label(row.file().providerFileId())));
      sql.afterCommit(onPending);
    }
  }
}
