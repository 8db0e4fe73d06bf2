package dev.switchboard.provider.telegram.send;

import dev.switchboard.channel.send.MediaTypes;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.OutboundFile.Kind;
import dev.switchboard.platform.error.RequestException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Chooses the form in which Telegram takes a file. */
final class TelegramFiles {
  private static final int MAX_PHOTO_MEGABYTES = 10;
  private static final int MAX_FILE_MEGABYTES = 50;
  private static final String VOICE = "audio/ogg";
  private static final Set<String> PHOTOS =
      Set.of("image/jpeg", "image/png", "image/webp", "image/gif", "image/bmp");
  private static final Set<String> AUDIO = Set.of("audio/mpeg", "audio/mp4", VOICE);
  private static final Set<String> LINKED_DOCUMENTS =
      Set.of("application/pdf", "application/zip", "image/gif");

  private TelegramFiles() {}

  /**
   * Returns the file with the kind that it is sent as, or refuses it as this field.
   *
   * @param asked the type that the request gave the file, if it did
   */
  static OutboundFile fit(OutboundFile given, @Nullable Kind asked, String field) {
    String type = MediaTypes.canonical(given.contentType());
    if (MediaTypes.isUnknown(type)) {
      return withinSize(given, field);
    }
    Kind wanted = asked == null ? Kind.of(type) : asked;
    Kind kind = canShow(wanted, type) ? wanted : Kind.DOCUMENT;
    if (given.url() != null) {
      return given.as(kind == Kind.DOCUMENT ? linkedDocument(type, field) : kind, type);
    }
    boolean tooLargeForPhoto =
        asked == null && kind == Kind.IMAGE && given.size() > (long) MAX_PHOTO_MEGABYTES << 20;
    return withinSize(given.as(tooLargeForPhoto ? Kind.DOCUMENT : kind, type), field);
  }

  /** Returns the name of the parameter that takes the file. */
  static String field(OutboundFile file) {
    return file.kind() == Kind.AUDIO && file.contentType().equals(VOICE)
        ? "voice"
        : field(file.kind());
  }

  static String field(Kind kind) {
    return kind == Kind.IMAGE ? "photo" : kind.label();
  }

  /** Returns the method whose file is in this parameter. */
  static String method(String field) {
    return "send" + Character.toUpperCase(field.charAt(0)) + field.substring(1);
  }

  private static boolean canShow(Kind kind, String type) {
    return switch (kind) {
      case IMAGE -> PHOTOS.contains(type);
      case AUDIO -> AUDIO.contains(type) || type.equals("video/mp4");
      case VIDEO -> type.startsWith("video/") || type.equals("image/gif");
      case DOCUMENT -> true;
    };
  }

  /** Telegram fetches few types as a document, so the others go as what they show, if they can. */
  private static Kind linkedDocument(String type, String field) {
    if (LINKED_DOCUMENTS.contains(type)) {
      return Kind.DOCUMENT;
    }
    Kind shown = PHOTOS.contains(type) ? Kind.IMAGE : Kind.of(type);
    if (shown == Kind.DOCUMENT || !canShow(shown, type)) {
      throw RequestException.invalid(
          field,
          "is "
              + type
              + ", and from a URL Telegram takes only PDF, ZIP and GIF documents, photos, MP4"
              + " videos, and MP3, M4A and Ogg audio; upload the file, and send its fileuuid as"
              + " media");
    }
    return shown;
  }

  private static OutboundFile withinSize(OutboundFile file, String field) {
    file.checkSize(
        file.kind() == Kind.IMAGE ? MAX_PHOTO_MEGABYTES : MAX_FILE_MEGABYTES, field, "Telegram");
    return file;
  }
}
