package dev.switchboard.channel;

import dev.switchboard.message.Attachment;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A file that comes with an inbound item, and shares its fate. */
public sealed interface ItemFile {
  /** Already written to the {@link StoredFiles}. */
  record Stored(UUID fileuuid) implements ItemFile {}

  /**
   * Still at the provider, to be fetched once the item is accepted.
   *
   * @param source the provider's name for it, or null if it gave none
   */
  record Remote(Attachment attachment, @Nullable String source) implements ItemFile {}
}
