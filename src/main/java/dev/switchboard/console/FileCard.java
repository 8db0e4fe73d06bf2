package dev.switchboard.console;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.console.web.PageResponse;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * An attachment as it stands now.
 *
 * @param note its size, or why it cannot be had
 */
public record FileCard(UUID id, String name, boolean ready, boolean picture, String note) {
  private static final long LARGEST_PREVIEW = 8 << 20;

  static Map<UUID, FileCard> read(Sql sql, Collection<UUID> ids) {
    return sql
        .query(
            "select id, filename, content_type, size, failure from file where id = any (?)",
            FileCard::read,
            Column.uuid(ids))
        .stream()
        .collect(Collectors.toMap(FileCard::id, card -> card));
  }

  static List<FileCard> pick(Map<UUID, FileCard> cards, List<UUID> ids) {
    return ids.stream()
        .map(
            id ->
                cards.getOrDefault(
                    id, new FileCard(id, "A file", false, false, "It is no longer kept.")))
        .toList();
  }

  private static FileCard read(ResultSet row) throws SQLException {
    Long size = row.getObject("size", Long.class);
    String type = requireNonNullElse(row.getString("content_type"), "A file");
    return new FileCard(
        row.getObject("id", UUID.class),
        requireNonNullElse(row.getString("filename"), type),
        size != null,
        size != null && size <= LARGEST_PREVIEW && PageResponse.Download.isPicture(type),
        size != null
            ? sizeInWords(size)
            : requireNonNullElse(row.getString("failure"), "It is being fetched."));
  }

  private static String sizeInWords(long bytes) {
    if (bytes < 1 << 10) {
      return bytes + " bytes";
    }
    return bytes < 1 << 20
        ? (bytes >> 10) + " KB"
        : String.format(Locale.ROOT, "%.1f MB", bytes / (double) (1 << 20));
  }
}
