package dev.switchboard.files;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.Field;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.NameValuePair;
import org.apache.james.mime4j.stream.RawField;
import org.apache.james.mime4j.stream.RawFieldParser;
import org.apache.james.mime4j.stream.RecursionMode;
import org.jspecify.annotations.Nullable;

/** Parses a multipart form as it arrives. Quarkus's parser would first copy the file to disk. */
final class MultipartReader {
  /** The limits on content and lines are off (-1), because the caller limits the whole stream. */
  private static final MimeConfig STRICT =
      MimeConfig.custom()
          .setStrictParsing(true)
          .setMaxContentLen(-1)
          .setMaxLineLen(-1)
          .setMaxHeaderLen(16 << 10)
          .build();

  private final MimeTokenStream tokens = new MimeTokenStream(STRICT);

  record FormField(
      @Nullable String name,
      @Nullable String filename,
      @Nullable String contentType,
      InputStream bytes) {}

  MultipartReader(String contentType, InputStream body) {
    tokens.parseHeadless(body, contentType);
  }

  /**
   * Returns the next field, or empty at the closing boundary, and throws if the form is cut off.
   * Read a field's bytes before calling this again, because they come from the same stream.
   */
  Optional<FormField> next() throws IOException, MimeException {
    Map<String, String> disposition = new HashMap<>();
    String type = null;
    for (EntityState state = tokens.next();
        state != EntityState.T_END_OF_STREAM;
        state = tokens.next()) {
      if (state == EntityState.T_START_BODYPART) {
        // A field that is itself a MIME message or a multipart is treated as a plain file.
        tokens.setRecursionMode(RecursionMode.M_FLAT);
      } else if (state == EntityState.T_FIELD) {
        Field header = tokens.getField();
        if (header.getName().equalsIgnoreCase("Content-Type")) {
          type = header.getBody().strip();
        } else if (header.getName().equalsIgnoreCase("Content-Disposition")
            && header instanceof RawField raw) {
          for (NameValuePair pair : RawFieldParser.DEFAULT.parseRawBody(raw).getParams()) {
            disposition.put(pair.getName().toLowerCase(Locale.ROOT), pair.getValue());
          }
        }
      } else if (state == EntityState.T_BODY) {
        return Optional.of(
            new FormField(
                disposition.get("name"),
                disposition.get("filename"),
                type,
                tokens.getInputStream()));
      }
    }
    return Optional.empty();
  }
}
