package dev.switchboard.provider.email.mime;

import dev.switchboard.message.Text;
import org.jspecify.annotations.Nullable;

/**
 * An attachment or an inline file.
 *
 * @param contentId the name by which a {@code cid:} link in the HTML body refers to it
 */
public record FilePart(
    @Nullable String filename, String contentType, @Nullable String contentId, Bytes content) {
  public FilePart {
    filename = filename == null || filename.isBlank() ? null : Text.cut(Text.clean(filename), 255);
    contentType = HeaderParameters.of(contentType).mediaTypeOr("application/octet-stream");
    contentId = MessageIds.first(contentId);
  }
}
