package dev.switchboard.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Attachment;
import dev.switchboard.message.Text;
import io.vertx.core.http.HttpServerResponse;
import java.net.URLEncoder;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Response headers that make a browser save a file and never run it, whatever its name or type. */
public final class DownloadHeaders {
  private static final int MAX_NAME_LENGTH = 200;

  /** A type with a suffix such as {@code +xml} does not match, because SVG can carry scripts. */
  private static final Pattern SAFE_TYPE =
      Pattern.compile(
          "(image|audio|video)/[a-z0-9.-]+|text/(plain|csv|calendar|vcard)"
              + "|application/(pdf|zip|msword|vnd\\.[a-z0-9.-]+)");

  /** This matches path separators, controls, and the bidi marks that can disguise an extension. */
  private static final Pattern UNSAFE_IN_NAME =
      Pattern.compile("[/\\\\\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069]|^\\.+");

  private DownloadHeaders() {}

  static void put(HttpServerResponse response, Attachment file) {
    response
        .putHeader("Content-Type", type(file.contentType()))
        .putHeader("Content-Length", String.valueOf(file.size()))
        .putHeader("Content-Disposition", "attachment; " + filenameParameters(nameOf(file)))
        .putHeader("X-Content-Type-Options", "nosniff")
        .putHeader("Content-Security-Policy", "sandbox; default-src 'none'")
        .putHeader("Cache-Control", "private, no-store");
  }

  private static String type(@Nullable String declared) {
    String type =
        requireNonNullElse(declared, "").split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    return SAFE_TYPE.matcher(type).matches() ? type : "application/octet-stream";
  }

  public static String nameOf(Attachment file) {
    String given = file.filename();
    return given == null || given.isBlank() ? file.fileuuid().toString() : given;
  }

  /** Returns the parameters of RFC 6266: the name in ASCII for old clients, and in UTF-8. */
  public static String filenameParameters(String given) {
    String name = UNSAFE_IN_NAME.matcher(Text.cut(given, MAX_NAME_LENGTH)).replaceAll("_");
    return "filename=\""
        + name.replaceAll("[^\\w .,()+-]", "_")
        + "\"; filename*=UTF-8''"
        + URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("*", "%2A");
  }
}
