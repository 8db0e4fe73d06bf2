package dev.switchboard.provider.email.mime;

import static dev.switchboard.provider.email.Mails.bytes;
import static dev.switchboard.provider.email.Mails.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.provider.email.Letter;
import dev.switchboard.provider.email.Mails;
import dev.switchboard.provider.email.reply.ReplyExtractor;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MimeReaderTest {
  private static final String MIXED = "Content-Type: multipart/mixed; boundary=b\n\n";

  @Test
  void textAroundAnAttachmentIsJoined() throws Exception {
    Mail mail =
        read(
            MIXED
                + "--b\n\n"
                + "Before\n"
                + "--b\n"
                + "Content-Type: image/png\n"
                + "Content-ID: <logo>\n\n"
                + "PNG\n"
                + "--b\n\n"
                + "After\n"
                + "--b--");
    assertThat(mail.bodies().plain()).isEqualTo("Before\nAfter");
    assertThat(mail.attachments()).extracting(FilePart::contentId).containsExactly("logo");
  }

  @Test
  void aListsPlainFooterDoesNotReplaceAnHtmlMail() throws Exception {
    Mail mail = read(MIXED + "--b\nContent-Type: text/html\n\n<p>Hi</p>\n--b\n\nFooter\n--b--");
    assertThat(ReplyExtractor.of(mail.bodies(), "")).isEqualTo("Hi");
  }

  @Test
  void aNamedTextIsAFileUnlessItIsARenderingOfTheMail() throws Exception {
    String parts = "--b\nContent-Type: text/plain; name=text.txt\n\nHi\n--b--";
    assertThat(read(MIXED + parts).attachments()).hasSize(1);
    assertThat(read(MIXED.replace("mixed", "alternative") + parts).bodies().plain())
        .isEqualTo("Hi");
  }

  @Test
  void anEnclosedMailIsAFileAndNotThisSendersText() throws Exception {
    Mail mail =
        read(MIXED + "--b\n\nSee\n--b\nContent-Type: message/rfc822\n\nFrom: a@b\n\nOld\n--b--");
    assertThat(mail.bodies().plain()).isEqualTo("See");
    assertThat(bytes(mail.attachments().get(0))).asString(UTF_8).isEqualTo("From: a@b\n\nOld");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "From: a@b\nHello",
        "broken line\nFrom: a@b\nanother one\nTo: c@d\n\nHello",
        "From: a@b\rTo: c@d\r\rHello",
        "From : a@b\nContent-Type: text\nContent-Transfer-Encoding: 8 bits\n\nHello",
        "From: a@b\nContent-Type: multipart/mixed\n\nHello",
        "From: a@b\nContent-Type: multipart/mixed; boundary=unused\n\nHello",
        """
        From: a@b
        Content-Type: multipart/mixed; boundary=x

        --y
        Content-Type: text/plain

        Hello
        --y--
        """,
        "From: a@b\nContent-Type: multipart/mixed boundary=\"x y\"\n\n--x y\n\nHello",
        "From: a@b\nContent-Transfer-Encoding: Base64 \n\nSGVs\n!bG8",
        "From: a@b\nContent-Transfer-Encoding: x-uuencode\n\nbegin 644 x\n%2&5L;&\\`\n`\nend\n"
      })
  void malformedMailIsReadAsFarAsItGoes(String raw) throws Exception {
    Mail mail = read(raw);
    assertThat(mail.from().address()).isEqualTo("a@b");
    assertThat(mail.bodies().plain()).isEqualTo("Hello");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          filename="a;b~41.pdf"                                 | a;b~41.pdf
          filename=Invoice (2).pdf                              | Invoice (2).pdf
          FILENAME="café.pdf"                                   | café.pdf
          filename="=?utf-8?Q?caf=C3=A9.pdf?="                  | café.pdf
          filename=x; filename*=iso-8859-1'fr'caf%E9.pdf        | café.pdf
          filename*1*=%A9; filename*0*=utf-8''caf%C3; filename*2=.pdf | café.pdf
          filename="../../etc/passwd"                           | ../../etc/passwd
          """)
  void fileNamesAreDecoded(String parameters, String name) throws Exception {
    String raw = "Content-Disposition: attachment; " + parameters + "\n\nx";
    assertThat(read(raw).attachments().get(0).filename()).isEqualTo(name);
    assertThat(read(raw.getBytes(ISO_8859_1)).attachments().get(0).filename()).isEqualTo(name);
  }

  @Test
  void undeclaredBoundariesAreFollowedOnlyTwoLevelsDown() throws Exception {
    IntFunction<String> mail =
        levels ->
            Mails.nested(levels)
                .replaceAll("; boundary=.*", "")
                .replace("\n\ndeep", "\nContent-Type: text/plain\n\ndeep");
    assertThat(Mails.read(mail.apply(2)).bodies().plain()).isEqualToIgnoringNewLines("deep");
    assertThat(Mails.read(mail.apply(40)).bodies().plain()).startsWith("--b2.").contains("deep");
  }

  @Test
  void limitsAreExactAndNamed() throws Exception {
    assertThat(read(Mails.nested(50)).bodies().plain()).startsWith("deep");
    assertThat(read(Mails.withParts(1000)).bodies().plain()).hasLineCount(1000);
    assertThatThrownBy(() -> read(Mails.nested(51))).hasMessageContaining("limit of 50");
    assertThatThrownBy(() -> read(Mails.withParts(1001))).hasMessageContaining("limit of 1000");
  }

  @Test
  void hugeHeadersAreCutAndTheEssentialOnesAfterThemKept() throws Exception {
    Mail mail =
        read(
            "X-Long: "
                + "x".repeat(3_000_000)
                + "\n"
                + "X-Many: y\n".repeat(100_000)
                + "Subject: Found\n\nHi");
    assertThat(mail.subject()).isEqualTo("Found");
    assertThat(mail.headers().first("x-long")).hasSizeLessThan(70_000);
    assertThat(mail.headers().fields()).hasSizeLessThan(5000);
  }

  @Test
  void aBodyPastTheTextLimitIsAttachedWhole() throws Exception {
    String body = "é".repeat(1_000_000);
    try (Spool spool = new Spool()) {
      Mail mail =
          MimeReader.read(Bytes.of(("To: a@b\n\nx" + body).getBytes(UTF_8)), Mails.LIMITS, spool);
      assertThat(mail.truncated()).isTrue();
      assertThat(mail.bodies().plain()).startsWith("xééé").hasSizeLessThan(600_000);
      assertThat(bytes(mail.attachments().get(0))).asString(UTF_8).isEqualTo("x" + body);
    }
  }

  @Test
  void theFingerprintIgnoresTransportAndNothingElse() throws Exception {
    String raw = new String(new Letter("1@x", "a@b", new byte[] {1}).raw(), UTF_8);
    String original = MailDigest.of(read(raw));
    assertThat(MailDigest.of(read("Received: by relay\n" + raw.replace("\r\n", "\n"))))
        .isEqualTo(original);
    for (var change :
        List.of(
            List.of("<1@x>", "<2@x>"),
            List.of("Well?", "Well!"),
            List.of("12:00:00", "12:00:01"),
            List.of("Zoe@", "Zed@"),
            List.of("AQ==", "Ag=="))) {
      assertThat(MailDigest.of(read(raw.replace(change.get(0), change.get(1)))))
          .isNotEqualTo(original);
    }
  }

  @Property(seed = "3", tries = 1500)
  void damageNeverStopsTheReader(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    byte[] raw = new Letter("1@x", "a@b", new byte[40]).raw();
    byte[] awkward = "\0\n\r\"\\()<>@,;:=?*%'- ÿ".getBytes(ISO_8859_1);
    for (int i = 0; i < 25; i++) {
      raw[random.nextInt(raw.length)] = awkward[random.nextInt(awkward.length)];
    }
    Mail mail = read(raw);
    assertThat(mail + ReplyExtractor.of(mail.bodies(), mail.subject())).doesNotContain("\0");
  }
}
