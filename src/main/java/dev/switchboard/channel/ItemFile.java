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
   * @param source the provider's id for the file, or null if it gave none
   */
  record Remote(Attachment attachment, @Nullable String source) implements ItemFile {}
}
