package dev.switchboard.channel.send;

import static java.util.Objects.requireNonNullElse;

import java.net.URLConnection;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a file's content type, and gives it the name that providers know it by. */
public final class MediaTypes {
  public static final String UNKNOWN = "application/octet-stream";

  /** Browsers and servers give these to a file whose type they do not know. */
  private static final Set<String> GENERIC =
      Set.of(
          "",
          UNKNOWN,
          "binary/octet-stream",
          "application/binary",
          "application/download",
          "application/force-download",
          "application/x-download",
          "application/unknown");

  /** At the end of a URL these may name a program, or end a domain, and so say nothing. */
  private static final Set<String> DOUBTFUL_EXTENSIONS =
      Set.of("php", "pl", "htm", "html", "ai", "au", "cc", "me", "ms", "ps", "sh", "tr");

  /** An option such as {@code ?format=jpg} or {@code /f_auto/} may have the file converted. */
  private static final Pattern URL_OPTION = Pattern.compile("[=_](\\w{3,4})(?=[&,/]|$)");

  private MediaTypes() {}

  public static boolean isUnknown(String contentType) {
    return GENERIC.contains(withoutParameters(contentType));
  }

  public static String canonical(String contentType) {
    String type = withoutParameters(contentType);
    return switch (type) {
      case "image/jpg", "image/pjpeg" -> "image/jpeg";
      case "image/x-png" -> "image/png";
      case "image/x-bmp", "image/x-ms-bmp" -> "image/bmp";
      case "audio/m4a", "audio/x-m4a", "audio/x-mp4" -> "audio/mp4";
      case "audio/mp3", "audio/x-mp3", "audio/mpeg3", "audio/x-mpeg", "audio/x-mpeg-3" ->
          "audio/mpeg";
      case "audio/x-aac", "audio/aacp", "audio/x-hx-aac-adts", "audio/vnd.dlna.adts" -> "audio/aac";
      case "audio/opus", "audio/x-opus+ogg", "audio/x-ogg", "application/ogg" -> "audio/ogg";
      case "audio/x-amr", "audio/amr-nb" -> "audio/amr";
      case "video/x-m4v", "video/x-mp4", "application/mp4" -> "video/mp4";
      case "video/3gp" -> "video/3gpp";
      case "application/x-pdf", "application/acrobat", "text/pdf" -> "application/pdf";
      case "application/x-zip", "application/x-zip-compressed" -> "application/zip";
      default -> type;
    };
  }

  /** Returns the type that the name's extension stands for, or an empty string. */
  public static String byName(String name) {
    return switch (extension(name)) {
      case "3gp" -> "video/3gpp";
      case "m4a" -> "audio/mp4";
      case "amr" -> "audio/amr";
      case "opus" -> "audio/ogg";
      case "avif" -> "image/avif";
      case "heic" -> "image/heic";
      case "ics" -> "text/calendar";
      case "vcf" -> "text/vcard";
      case "yaml", "yml" -> "application/yaml";
      case "log" -> "text/plain";
      default ->
          requireNonNullElse(URLConnection.guessContentTypeFromName("." + extension(name)), "");
    };
  }

  /** A file may be refused for this type, so it is empty wherever the URL leaves a doubt. */
  static String byUrl(String url, @Nullable String filename) {
    String name = OutboundFile.lastSegment(url);
    String type = DOUBTFUL_EXTENSIONS.contains(extension(name)) ? "" : byName(name);
    if (isUnknown(type)) {
      return filename == null ? "" : byName(filename);
    }
    boolean converted =
        URL_OPTION
            .matcher(url)
            .results()
            .map(option -> option.group(1))
            .anyMatch(word -> word.equals("auto") || isOtherType(byName("." + word), type));
    return converted ? "" : type;
  }

  private static boolean isOtherType(String candidate, String type) {
    return !isUnknown(candidate) && !candidate.equals(type);
  }

  /** Returns what follows the last dot in lower case, or an empty string if there is no dot. */
  private static String extension(String name) {
    int dot = name.lastIndexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
  }

  static String withoutParameters(String contentType) {
    return contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
  }
}
