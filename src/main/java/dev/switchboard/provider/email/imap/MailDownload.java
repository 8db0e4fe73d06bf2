package dev.switchboard.provider.email.imap;

import dev.switchboard.provider.email.mime.BlockStream;
import jakarta.mail.MessagingException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Objects;
import org.eclipse.angus.mail.iap.ByteArray;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.protocol.BODY;

/**
 * Streams a mail from the server in pieces, and throws rather than end before the mail does.
 *
 * <p>The listed size may be an estimate, so it cannot say where the mail ends. Instead each piece
 * starts with the last byte of the one before. A right answer is then never empty, and one that
 * holds only that byte shows the end.
 */
final class MailDownload extends BlockStream {
  private static final int PIECE_BYTES = (1 << 20) + 1;

  /** The mail is larger than the limit. */
  static final class TooLarge extends IOException {}

  private final IMAPFolder folder;
  private final ListedMail mail;
  private final long sizeLimit;
  private ByteArrayInputStream piece = new ByteArrayInputStream(new byte[0]);
  private long received;
  private boolean whole;

  MailDownload(IMAPFolder folder, ListedMail mail, long sizeLimit) {
    this.folder = folder;
    this.mail = mail;
    this.sizeLimit = sizeLimit;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (piece.available() == 0 && !whole) {
      try {
        fetchPiece();
      } catch (MessagingException e) {
        throw new IOException(e);
      }
      if (received > sizeLimit) {
        throw new TooLarge();
      }
    }
    return piece.read(into, offset, length);
  }

  private void fetchPiece() throws MessagingException {
    int overlap = received == 0 ? 0 : 1;
    long start = received - overlap;
    ServerAnswer answer =
        ServerAnswer.to(
            "UID FETCH " + mail.uid() + " (BODY.PEEK[]<" + start + "." + PIECE_BYTES + ">)",
            folder);
    BODY body = answer.items(BODY.class).values().stream().findFirst().orElse(null);
    String wanted = "UID " + mail.uid() + " from byte " + start;
    if (answer.isRefusal() || body == null || Math.max(body.getOrigin(), 0) != start) {
      throw answer.lacks(wanted);
    }
    ByteArray bytes = Objects.requireNonNullElseGet(body.getByteArray(), () -> new ByteArray(0));
    int count = bytes.getCount();
    if (count == 0 && !(start == 0 && isListedSize(0))) {
      throw answer.lacks(wanted);
    }
    piece = new ByteArrayInputStream(bytes.getBytes(), bytes.getStart() + overlap, count - overlap);
    received = start + count;
    // Some versions of Exchange ignore the range, and send the whole mail without an origin.
    boolean unranged = body.getOrigin() < 0;
    whole =
        count == overlap
            || (count < PIECE_BYTES && isListedSize(received))
            || (unranged && (count != PIECE_BYTES || isListedSize(received)));
  }

  private boolean isListedSize(long size) {
    return Objects.equals(mail.size(), size);
  }
}
