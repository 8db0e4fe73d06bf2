package dev.switchboard.channel;

import dev.switchboard.message.Attachment;
import dev.switchboard.platform.error.RequestException;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The part of the file store that a provider may use. Every method blocks. */
public interface StoredFiles {
  /**
   * Stores a stream without closing it. The file is deleted after an hour, unless an item that
   * lists it as {@link ItemFile.Stored} has been accepted or parked by then.
   */
  Attachment write(@Nullable String filename, @Nullable String contentType, InputStream in)
      throws IOException;

  /** Describes a file, or throws a {@link RequestException} if it is unknown or not ready. */
  Attachment require(UUID id);

  /** Opens a file for reading. It fails as {@link #require} does. */
  InputStream open(UUID id);
}
