package dev.switchboard.console.view;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.files.FileStatus;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An attachment as a page shows it.
 *
 * @param note the file's size, or the reason why it is not available
 */
public record FileCard(UUID id, String name, boolean ready, boolean picture, String note) {
  private static final long MAX_PREVIEW_BYTES = 8 << 20;

  /** Only these types are shown in the browser, because they cannot carry a script. */
  private static final Set<String> PICTURES =
      Set.of("image/png", "image/jpeg", "image/gif", "image/webp");

  public static boolean isPicture(@Nullable String contentType) {
    return contentType != null && PICTURES.contains(contentType);
  }

  public static List<FileCard> of(List<UUID> ids, Map<UUID, FileStatus> statuses) {
    return ids.stream().map(id -> of(id, statuses.get(id))).toList();
  }

  private static FileCard of(UUID id, @Nullable FileStatus file) {
    if (file == null) {
      return new FileCard(id, "A file", false, false, "It is no longer kept.");
    }
    String name =
        requireNonNullElse(file.filename(), requireNonNullElse(file.contentType(), "A file"));
    if (file.size() == null) {
      return new FileCard(
          id, name, false, false, requireNonNullElse(file.failure(), "It is being fetched."));
    }
    boolean picture = file.size() <= MAX_PREVIEW_BYTES && isPicture(file.contentType());
    return new FileCard(id, name, /* ready= */ true, picture, formatSize(file.size()));
  }

  private static String formatSize(long bytes) {
    if (bytes < 1 << 10) {
      return bytes + " bytes";
    }
    return bytes < 1 << 20
        ? (bytes >> 10) + " KB"
        : String.format(Locale.ROOT, "%.1f MB", bytes / (double) (1 << 20));
  }
}
