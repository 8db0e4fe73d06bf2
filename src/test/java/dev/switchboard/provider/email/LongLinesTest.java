package dev.switchboard.provider.email;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.provider.email.automatic.Bounce;
import dev.switchboard.provider.email.automatic.Origin;
import dev.switchboard.provider.email.mime.Mail;
import dev.switchboard.provider.email.reply.ReplyExtractor;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A pattern that backtracks or recurses would overflow the stack on these, or never end. */
class LongLinesTest {
  private static final List<String> FIELDS =
      List.of("To", "Subject", "Date", "Message-ID", "References", "Content-Disposition");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a",
        " ",
        "<",
        "(",
        "\"",
        "a@",
        "a:",
        "@a ",
        "=?",
        "=?a?q?",
        ";name=(",
        "> ",
        "-",
        "5.1.",
        "550 ",
        "On 1 May 2026 ",
        "sent from my "
      })
  void oneMotifThroughEveryFieldAndTheTextLeavesTheMailReadable(String motif) throws Exception {
    String line = motif.repeat(60_000 / motif.length());
    StringBuilder raw = new StringBuilder("From: mailer-daemon@x\n");
    FIELDS.forEach(name -> raw.append(name + ": " + line + "\n"));
    Mail mail = Mails.read(raw + "\nHello\n" + line.repeat(4) + "!\nBye\n");

    assertThat(Origin.of(mail, line)).isEqualTo(Origin.BOUNCE);
    assertThat(Bounce.of(mail).recipient()).isNull();
    assertThat(mail.ancestors()).doesNotContain("");
    assertThat(ReplyExtractor.of(mail.bodies(), mail.subject()))
        .startsWith("Hello")
        .endsWith("Bye");
  }
}
