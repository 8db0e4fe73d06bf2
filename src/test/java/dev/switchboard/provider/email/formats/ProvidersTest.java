package dev.switchboard.provider.email.formats;

import static dev.switchboard.provider.email.Mails.LIMITS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.provider.email.Letter;
import dev.switchboard.provider.email.Mails;
import dev.switchboard.provider.email.PostedForm;
import dev.switchboard.provider.email.mime.Bytes;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.mime.MailAddress;
import dev.switchboard.provider.email.mime.MailDigest;
import dev.switchboard.provider.email.mime.MimeReader;
import dev.switchboard.provider.email.mime.Spool;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProvidersTest {
  private final Spool spool = new Spool();

  @AfterEach
  void close() throws IOException {
    spool.close();
  }

  private Form form(byte[] body) throws Exception {
    return Form.read(Bytes.of(body), spool);
  }

  private EnvelopedMail postmark(String json) throws Exception {
    return Postmark.read(Bytes.of(json.getBytes(UTF_8)), LIMITS, spool);
  }

  @ParameterizedTest
  @EnumSource(value = Letter.Mode.class, names = "RAW", mode = EnumSource.Mode.EXCLUDE)
  void everyModeGivesTheSameMail(Letter.Mode mode) throws Exception {
    byte[] file = new byte[400_001];
    new Random(1).nextBytes(file);
    Letter letter = new Letter("1@example.com", "Blind@shop.example", file);
    byte[] body = letter.as(mode);
    EnvelopedMail delivery =
        switch (mode.route) {
          case "sendgrid" -> SendGrid.read(form(body), LIMITS, spool);
          case "postmark" -> Postmark.read(Bytes.of(body), LIMITS, spool);
          default -> Mailgun.read(form(body), LIMITS, spool);
        };
    Mail raw = MimeReader.read(Bytes.of(letter.raw()), LIMITS, spool);
    assertThat(delivery.mail())
        .usingRecursiveComparison()
        .ignoringFields("headers", "attachments.content")
        .isEqualTo(raw);
    assertThat(Mails.bytes(delivery.mail().attachments().get(0))).isEqualTo(file);
    assertThat(MailDigest.of(delivery.mail())).isEqualTo(MailDigest.of(raw));
    assertThat(delivery.recipients())
        .extracting(MailAddress::address)
        .containsExactly("blind@shop.example");
  }

  @Test
  void mailgunsRawMailIsBytesAndItsFieldNamesKeepTheirCase() throws Exception {
    PostedForm posted =
        new PostedForm()
            .add("Sender", "list@x")
            .add("sender", "ann@x")
            .add("recipient", "a@shop.example, b@shop.example")
            .add("body-mime", "From: ann@x\n\ncafé & 1+1=2 100%".getBytes(ISO_8859_1));
    for (byte[] body : List.of(posted.urlEncoded(), posted.multipart())) {
      EnvelopedMail delivery = Mailgun.read(form(body), LIMITS, spool);
      assertThat(delivery.mail().bodies().plain()).isEqualTo("café & 1+1=2 100%");
      assertThat(delivery.envelopeSender()).isEqualTo("ann@x");
      assertThat(delivery.recipients()).hasSize(2);
    }
  }

  @Test
  void aMailHeaderCalledTokenDoesNotSpoilMailgunsSignature() throws Exception {
    Form form = form(new PostedForm().add("token", "the sender's").signed("key", 0).urlEncoded());
    assertThat(MailgunSignature.isValid(form, "key", Instant.now(), Duration.ofHours(1))).isTrue();
    assertThat(MailgunSignature.isValid(form, "other", Instant.now(), Duration.ofHours(1)))
        .isFalse();
  }

  @Test
  void jsonEscapesAreRead() throws Exception {
    String json =
        "{\"From\":\"a@x\",\"TextBody\" : \"\\\"\\u00e9\\ud83d\\ude00\\/\\\\\\n\\u0000é\"}";
    assertThat(postmark(json).mail().bodies().plain()).isEqualTo("\"é😀/\\\né");
    assertThat(postmark((char) 0xFEFF + json).mail().bodies().plain()).isEqualTo("\"é😀/\\\né");
  }

  @Test
  void postmarksOwnReadingIsTakenWhereItsRawMailLostBytes() throws Exception {
    String json =
        "{\"From\":\"a@x\",\"TextBody\":\"café\",\"RawEmail\":\"From: a@x\\n\\ncaf\\ufffd\"}";
    assertThat(postmark(json).mail().bodies().plain()).isEqualTo("café");
  }

  @Test
  void aRequestThatHoldsNoMailSaysWhatIsMissing() {
    assertThatThrownBy(() -> postmark("{\"TextBody\":\"cut"))
        .hasMessageContaining("JSON cannot be read");
    assertThatThrownBy(() -> postmark("{\"RecordType\":\"Open\"}"))
        .hasMessageContaining("'RawEmail'");
    assertThatThrownBy(() -> SendGrid.read(form(new byte[0]), LIMITS, spool))
        .hasMessageContaining("'email'");
    byte[] stored = new PostedForm().add("message-url", "x").add("attachments", "[]").urlEncoded();
    assertThatThrownBy(() -> Mailgun.read(form(stored), LIMITS, spool))
        .hasMessageContaining("forward()");
  }

  @Test
  void withoutAnEnvelopeTheLastServersNoteBeatsTo() throws Exception {
    Mail mail = Mails.read("Delivered-To: blind@x\nTo: shown@x\n\n");
    assertThat(new EnvelopedMail(mail, null, List.of()).recipients())
        .containsExactly(new MailAddress("blind@x", null));
  }
}
