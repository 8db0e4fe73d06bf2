package dev.switchboard.provider.email.imap;

import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.lease.NamedLease;
import org.jspecify.annotations.Nullable;

/** Saves the folder position with the lease, for whichever node reads the mailbox next. */
final class Checkpoint {
  private final NamedLease lease;
  private @Nullable FolderPosition saved;

  Checkpoint(NamedLease lease) {
    this.lease = lease;
    this.saved = lease.cursor().map(json -> Json.read(json, FolderPosition.class)).orElse(null);
  }

  @Nullable FolderPosition position() {
    return saved;
  }

  FolderPosition save(FolderPosition position) {
    if (!position.equals(saved) && !lease.saveCursor(Json.write(position))) {
      throw new IllegalStateException("Another node reads this mailbox now");
    }
    saved = position;
    return position;
  }
}
