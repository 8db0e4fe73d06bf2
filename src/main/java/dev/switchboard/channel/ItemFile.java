package dev.switchboard.channel;

import dev.switchboard.message.Attachment;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A file that comes with an inbound item, and is kept only if the item is. */
public sealed interface ItemFile {
  /** A file that has already been written to {@link StoredFiles}. */
  record Stored(UUID fileuuid) implements ItemFile {}

  /**
   * A file that a {@link MediaSource} downloads once the item is accepted.
   *
   * @param providerFileId is null if the provider gave none, and the download then fails
   */
  record Remote(Attachment attachment, @Nullable String providerFileId) implements ItemFile {}
}
