package dev.switchboard.provider.whatsapp.send;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.send.MediaTypes;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.OutboundFile.Kind;
import dev.switchboard.platform.api.Check;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file in a form that Meta takes.
 *
 * @param type Meta's type for the message
 */
record WhatsAppFile(String type, OutboundFile file) {
  private static final String STICKER = "sticker";
  private static final String WEBP = "image/webp";
  private static final Set<String> DOCUMENTS =
      Set.of(
          "text/plain",
          "application/pdf",
          "application/msword",
          "application/vnd.ms-excel",
          "application/vnd.ms-powerpoint",
          "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
          "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
          "application/vnd.openxmlformats-officedocument.presentationml.presentation");
  private static final Pattern TEXT =
      Pattern.compile("text/.+|application/(x-|.+\\+)?(csv|json|ndjson|xml|yaml|sql)");
  private static final String TAKES =
      "it takes JPEG and PNG images, MP4 and 3GP videos, AAC, AMR, MP3, M4A and Ogg Opus audio,"
          + " PDF, Word, Excel, PowerPoint and text documents, and stored WebP stickers of 512 by"
          + " 512 pixels and 100 KB (500 KB if animated)";

  /**
   * Chooses the form, or refuses the file as this field.
   *
   * @param asked the type that the request gave the file, if it did
   */
  static WhatsAppFile of(OutboundFile file, @Nullable Kind asked, StoredFiles files, String field) {
    return file.url() == null ? uploaded(file, asked, files, field) : linked(file, asked, field);
  }

  boolean takesCaption() {
    return file.kind() != Kind.AUDIO && !type.equals(STICKER);
  }

  /** Meta checks the type of a linked image, video or audio file, but not that of a document. */
  private static WhatsAppFile linked(OutboundFile file, @Nullable Kind asked, String field) {
    String type = MediaTypes.canonical(file.contentType());
    if (MediaTypes.isUnknown(type)) {
      return new WhatsAppFile(file.kind().label(), file);
    }
    if (asked == null) {
      Check.that(!type.equals(WEBP), field, refusal(type, ""));
    } else {
      // The extension mp4 is used for audio too.
      checkShownAs(
          asked, asked == Kind.AUDIO && type.equals("video/mp4") ? "audio/mp4" : type, field);
    }
    Kind kind = requireNonNullElse(asked, Kind.of(type));
    return new WhatsAppFile(kind.label(), file.as(kind, type));
  }

  private static WhatsAppFile uploaded(
      OutboundFile given, @Nullable Kind asked, StoredFiles files, String field) {
    String type = uploadType(given);
    UUID id = requireNonNull(given.fileuuid());
    if (type.equals(WEBP) && (asked == null || asked == Kind.IMAGE)) {
      Check.that(FileHeader.of(files, id).isSticker(given.size()), field, refusal(type, ""));
      return new WhatsAppFile(STICKER, given.as(Kind.IMAGE, type));
    }
    Check.that(canUpload(type), field, refusal(type, ""));
    Kind kind = requireNonNullElse(asked, Kind.of(type));
    checkShownAs(kind, type, field);
    // WhatsApp plays Ogg only with the Opus codec.
    if (kind == Kind.AUDIO && type.equals("audio/ogg") && FileHeader.of(files, id).isVorbis()) {
      kind = Kind.DOCUMENT;
    }
    OutboundFile file = given.as(kind, type);
    file.checkSize(megabytes(kind), field, "WhatsApp");
    return new WhatsAppFile(kind.label(), file);
  }

  /** Meta refuses an upload by its declared type, and takes any text as {@code text/plain}. */
  private static String uploadType(OutboundFile file) {
    String declared = plainIfText(MediaTypes.canonical(file.contentType()));
    String byName = plainIfText(MediaTypes.byName(file.filename()));
    // Programs have many names for Office files, and some declare the zip archive that holds one.
    boolean misnamed =
        !canUpload(declared) && declared.startsWith("application/") && DOCUMENTS.contains(byName);
    return misnamed ? byName : declared;
  }

  private static String plainIfText(String type) {
    return TEXT.matcher(type).matches() ? "text/plain" : type;
  }

  private static boolean canUpload(String type) {
    return Kind.of(type) != Kind.DOCUMENT || DOCUMENTS.contains(type) || type.equals(WEBP);
  }

  private static void checkShownAs(Kind kind, String type, String field) {
    Check.that(
        kind == Kind.DOCUMENT || kind == Kind.of(type),
        field,
        refusal(type, " as " + kind.label()));
  }

  private static String refusal(String type, String form) {
    return "is %s, which WhatsApp does not take%s; %s".formatted(type, form, TAKES);
  }

  private static int megabytes(Kind kind) {
    return switch (kind) {
      case IMAGE -> 5;
      case VIDEO, AUDIO -> 16;
      case DOCUMENT -> 100;
    };
  }
}
