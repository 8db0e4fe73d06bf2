package dev.switchboard.provider.email.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.provider.email.Mails;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.MimePart;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** Whatever Angus Mail can read of the corpus, this reader reads the same. */
class SecondParserTest {
  private final SoftAssertions softly = new SoftAssertions();
  private int bodies;
  private int files;

  @Test
  void subjectsSendersBodiesAndAttachmentBytesAgree() throws Exception {
    int compared = 0;
    for (Path file : Mails.corpusMails()) {
      if (!file.toString().endsWith(".eml") || file.getParent().endsWith("mac")) {
        continue;
      }
      byte[] raw = Files.readAllBytes(file);
      try (Spool spool = new Spool()) {
        Mail mail = MimeReader.read(Bytes.of(raw), Mails.LIMITS, spool);
        var session = Session.getInstance(new Properties());
        compare(
            file.getFileName().toString(),
            mail,
            new MimeMessage(session, new ByteArrayInputStream(raw)));
        compared++;
      } catch (MessagingException | IOException tooMalformedForAngus) {
        System.out.println("Angus Mail cannot read " + file.getFileName());
      }
    }
    System.out.printf("Compared %d mails, %d bodies, %d files%n", compared, bodies, files);
    softly.assertAll();
    assertThat(compared).isGreaterThan(100);
    assertThat(files).isGreaterThan(15);
  }

  private void compare(String name, Mail mail, MimeMessage other) throws Exception {
    String subject = other.getHeader("Subject", null);
    if (subject != null && isAscii(subject) && !other.getSubject().contains("=?")) {
      softly.assertThat(squeezed(mail.subject())).as(name).isEqualTo(squeezed(other.getSubject()));
    }
    if (other.getHeader("From") != null && isAscii(other.getHeader("From", ","))) {
      String from = ((InternetAddress) other.getFrom()[0]).getAddress();
      softly.assertThat(mail.from().address()).as(name).isEqualToIgnoringCase(from);
    }
    List<String> contents = new ArrayList<>();
    for (FilePart attachment : mail.attachments()) {
      contents.add(new String(Mails.bytes(attachment), ISO_8859_1));
    }
    compareParts(name, mail, contents, other);
  }

  private void compareParts(String name, Mail mail, List<String> contents, MimePart part)
      throws Exception {
    boolean text = part.isMimeType("text/plain") || part.isMimeType("text/html");
    if (part.isMimeType("multipart/*")) {
      MimeMultipart parts = (MimeMultipart) part.getContent();
      Set<String> renderings = new HashSet<>();
      for (int i = 0; i < parts.getCount(); i++) {
        MimePart child = (MimePart) parts.getBodyPart(i);
        if (!part.isMimeType("multipart/alternative") || renderings.add(child.getContentType())) {
          compareParts(name, mail, contents, child);
        }
      }
    } else if (text && part.getFileName() == null && !"attachment".equals(part.getDisposition())) {
      String theirs = (String) part.getContent();
      String ours = part.isMimeType("text/html") ? mail.bodies().html() : mail.bodies().plain();
      // Angus takes a wrong label at its word, so bare 8-bit text is compared without those bytes.
      boolean labelled = !"8bit".equalsIgnoreCase(part.getEncoding()) && part.getEncoding() != null;
      boolean exact =
          labelled && theirs.chars().noneMatch(c -> c == 0xFFFD || (c >= 0x80 && c < 0xA0));
      softly
          .assertThat(exact ? squeezed(ours) : asciiOnly(ours))
          .as(name)
          .contains(exact ? squeezed(theirs) : asciiOnly(theirs));
      bodies++;
    } else {
      String theirs = new String(part.getInputStream().readAllBytes(), ISO_8859_1);
      // Quoted-printable has lines, not line ends: mime4j writes CRLF, and Angus what it found.
      UnaryOperator<String> bytes =
          "quoted-printable".equalsIgnoreCase(part.getEncoding())
              ? lines -> lines.replace("\r\n", "\n")
              : exact -> exact;
      softly
          .assertThat(contents.stream().map(bytes).anyMatch(bytes.apply(theirs)::equals))
          .as("%s has the bytes of %s", name, part.getContentType())
          .isTrue();
      files++;
    }
  }

  private static boolean isAscii(String text) {
    return text.chars().allMatch(c -> c < 128);
  }

  private static String squeezed(String text) {
    return text == null ? "" : text.replaceAll("[\\s\\x00]", "");
  }

  private static String asciiOnly(String text) {
    return squeezed(text).replaceAll("[^\\x00-\\x7F]", "");
  }
}
