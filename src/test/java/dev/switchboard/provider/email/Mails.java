package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.harness.Corpus;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.FilePart;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailLimits;
import dev.switchboard.provider.email.mime.MimeReader;
import dev.switchboard.provider.email.mime.Spool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads and finds mail for tests. */
public final class Mails {
  public static final MailLimits LIMITS = new MailLimits(50, 1000, 1 << 20);

  private Mails() {}

  /** For mail whose attachments are small enough to stay in memory. */
  public static Mail read(byte[] raw) throws Exception {
    try (Spool spool = new Spool()) {
      return MimeReader.read(Bytes.of(raw), LIMITS, spool);
    }
  }

  public static Mail read(String raw) throws Exception {
    return read(raw.getBytes(UTF_8));
  }

  public static byte[] bytes(FilePart attachment) throws IOException {
    return attachment.content().head(Integer.MAX_VALUE);
  }

  public static String nested(int levels) {
    StringBuilder mail = new StringBuilder("From: ann@example.com\n");
    for (int i = 0; i < levels; i++) {
      mail.append("Content-Type: multipart/mixed; boundary=b%d.\n\n--b%d.\n".formatted(i, i));
    }
    return mail + "\ndeep\n";
  }

  public static String withParts(int parts) {
    return "From: ann@example.com\nContent-Type: multipart/mixed; boundary=b\n\n"
        + "--b\n\nx\n".repeat(parts)
        + "--b--\n";
  }

  public static List<Path> corpusMails() {
    return Corpus.files("email", "").stream()
        .filter(file -> Files.isRegularFile(file) && !file.endsWith("LICENSE"))
        .toList();
  }
}
