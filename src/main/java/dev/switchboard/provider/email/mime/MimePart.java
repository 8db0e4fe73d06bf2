package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.apache.james.mime4j.codec.Base64InputStream;
import org.apache.james.mime4j.codec.QuotedPrintableInputStream;
import org.eclipse.angus.mail.util.UUDecoderStream;
import org.jspecify.annotations.Nullable;

/** A mail, or one part of it, whose headers are read and whose body is still to come. */
public record MimePart(
    HeaderBlock headers, HeaderParameters type, HeaderParameters disposition, InputStream body) {
  static MimePart read(Cursor in) throws IOException {
    HeaderBlock headers = HeaderBlock.read(in);
    return new MimePart(
        headers,
        HeaderParameters.of(headers.first("content-type")),
        HeaderParameters.of(headers.first("content-disposition")),
        in);
  }

  public @Nullable String filename(@Nullable String charset) {
    String name = disposition.text("filename", charset);
    return name == null ? type.text("name", charset) : name;
  }

  /** Removes the transfer encoding from the body, and ignores an encoding that is unknown. */
  public InputStream decoded() {
    String encoding = HeaderParameters.of(headers.first("content-transfer-encoding")).value();
    return switch (CharsetLabels.normalize(encoding)) {
      case "base64" -> base64(body);
      case "quotedprintable" -> new QuotedPrintableInputStream(body);
      case "uuencode", "uue" -> new UUDecoderStream(body, true, true);
      default -> body;
    };
  }

  /** Appends padding, because mime4j drops the last bytes if the sender left it out. */
  public static InputStream base64(InputStream encoded) {
    return new Base64InputStream(
        new SequenceInputStream(encoded, new ByteArrayInputStream("==".getBytes(US_ASCII))));
  }
}
