package dev.switchboard.provider.email.mime;

import java.io.IOException;
import java.io.InputStream;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.RecursionMode;

/** Streams the parts of one multipart body, of a mail or of a form. */
public final class Multipart {
  /** {@link MimeReader} counts parts and levels itself, so that its error can name the limit. */
  private static final MimeConfig UNLIMITED =
      MimeConfig.copy(MimeConfig.PERMISSIVE).setMaxContentLen(-1).setMaxPartCount(-1).build();

  private static final int MAX_BOUNDARY_LENGTH = 998;

  /** Receives each part in turn, and need not read its body to the end. */
  @FunctionalInterface
  public interface Visitor {
    void visit(MimePart part) throws IOException, UnreadableMail;
  }

  private Multipart() {}

  /** Returns what came before the first boundary, which is everything if there is none. */
  public static Bytes split(InputStream body, String boundary, Spool spool, Visitor visitor)
      throws IOException, UnreadableMail {
    if (boundary.isBlank() || boundary.length() > MAX_BOUNDARY_LENGTH) {
      return spool.keep(body);
    }
    MimeTokenStream tokens = new MimeTokenStream(UNLIMITED);
    tokens.setRecursionMode(RecursionMode.M_RAW);
    String quoted = boundary.strip().replace("\\", "\\\\").replace("\"", "\\\"");
    tokens.parseHeadless(body, "multipart/mixed; boundary=\"" + quoted + "\"");
    Bytes preamble = Bytes.of(new byte[0]);
    try {
      for (var at = tokens.getState(); at != EntityState.T_END_OF_STREAM; at = tokens.next()) {
        if (at == EntityState.T_PREAMBLE) {
          preamble = spool.keep(tokens.getInputStream());
        } else if (at == EntityState.T_RAW_ENTITY) {
          visitor.visit(MimePart.read(new Cursor(tokens.getInputStream(), MailStream.LOOK_AHEAD)));
        }
      }
    } catch (MimeException broken) {
      throw new UnreadableMail("The multipart structure cannot be read: " + broken.getMessage());
    }
    return preamble;
  }
}
