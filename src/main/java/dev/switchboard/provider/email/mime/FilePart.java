package dev.switchboard.provider.email.mime;

import dev.switchboard.message.Text;
import org.jspecify.annotations.Nullable;

/**
 * A part that is not the mail's text.
 *
 * @param contentId what a {@code cid:} link in the HTML body calls it
 */
public record FilePart(
    @Nullable String filename, String contentType, @Nullable String contentId, Bytes content) {
  public FilePart {
    filename = filename == null || filename.isBlank() ? null : Text.cut(Text.clean(filename), 255);
    contentType = HeaderParameters.of(contentType).mediaTypeOr("application/octet-stream");
    contentId = MessageIds.first(contentId);
  }
}
