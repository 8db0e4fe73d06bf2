package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * Hashes the Message-ID and what the sender wrote, to recognise a redelivery. The id alone would
 * not do, because programs reuse it or leave it out. The hash is stored, so it must not change.
 */
public final class MailDigest {
  private MailDigest() {}

  public static String of(Mail mail) throws IOException {
    MessageDigest digest = DigestUtils.getSha256Digest();
    add(digest, mail.messageId());
    add(digest, mail.from() == null ? null : mail.from().address());
    for (List<MailAddress> addresses : List.of(mail.to(), mail.cc())) {
      add(digest, addresses.stream().map(MailAddress::address).toList().toString());
    }
    add(digest, mail.date() == null ? mail.headers().first("date") : mail.date().toString());
    add(digest, String.join(" ", mail.ancestors()));
    add(digest, mail.subject());
    add(digest, mail.bodies().plain());
    add(digest, mail.bodies().html());
    for (FilePart attachment : mail.attachments()) {
      add(digest, attachment.filename());
      digest.update(hash(attachment));
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private static void add(MessageDigest digest, @Nullable String text) {
    digest.update((text == null ? "" : text.strip()).getBytes(UTF_8));
    digest.update((byte) 0);
  }

  /** Carriage returns in text are not hashed, because mail servers may change line ends. */
  private static byte[] hash(FilePart attachment) throws IOException {
    String type = attachment.contentType();
    boolean text = type.startsWith("text/") || type.startsWith("message/");
    MessageDigest digest = DigestUtils.getSha256Digest();
    byte[] block = new byte[8192];
    try (InputStream in = attachment.content().open()) {
      for (int count; (count = in.read(block)) >= 0; ) {
        digest.update(block, 0, text ? dropCarriageReturns(block, count) : count);
      }
    }
    return digest.digest();
  }

  private static int dropCarriageReturns(byte[] block, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (block[i] != '\r') {
        block[kept++] = block[i];
      }
    }
    return kept;
  }
}
