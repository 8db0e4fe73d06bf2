package dev.switchboard.provider.email.automatic;

import static dev.switchboard.provider.email.Mails.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.provider.email.mime.Mail;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          PERSON     | ann        | ann@x | Undeliverable parcel         |
          PERSON     | ann        | ann@x | Out of office next week      | In-Reply-To: <1@x>
          PERSON     | ann        | ann@x | Auto-reply: how to set it up |
          PERSON     | ann        | ann@x | RE: Automatic reply: Order   | In-Reply-To: <1@x>
          PERSON     | ann        |       | Hello                        | Auto-Submitted: No (by hand)
          PERSON     | postmaster | p@x   | Re: Delivery failure         |
          PERSON     | postmaster | p@x   | Maintenance on Sunday        |
          AUTOMATED  | alerts     | a@x   | Disk full                    | Auto-Submitted: auto-generated
          AUTOMATED  | no-reply   | a@x   | Delivery failed: your parcel |
          AUTOMATED  | news       | a@x   | Out of office ideas          | List-Id: <news.x>
          AUTOMATED  | personnel  | a@x   | Absence request approved     | Auto-Submitted: auto-generated
          AUTO_REPLY | ann        | ann@x | Out of Office: Order         | X-Auto-Response-Suppress: All
          AUTO_REPLY | ann        | <>    | Absent until Monday          |
          AUTO_REPLY | ann        | ann@x | [EXT] Automatic reply: Order | Auto-Submitted: auto-generated
          AUTO_REPLY | ann        | ann@x | External: Out of office      | Precedence: bulk
          AUTO_REPLY | ann        | ann@x | [Auto-reply] Order           | In-Reply-To: <1@x>
          AUTOMATED  | no-reply   | a@x   | Out of office request        |
          AUTOMATED  | cron       | <>    | Nightly report               |
          AUTOMATED  | abuse      | <>    | Undeliverable spam           | Content-Type: multipart/report; report-type=feedback-report
          AUTO_REPLY | ann        | ann@x | Re: Order                    | Auto-Submitted: Auto-Replied; owner=x
          AUTO_REPLY | ann        | ann@x | Re: Order                    | X-Autoreply: yes
          AUTO_REPLY | ann        | ann@x | Re: Order                    | X-Apple-Action: VACATION
          AUTO_REPLY | ann        | ann@x | Automatische Antwort: Order  | Auto-Submitted: auto-generated
          AUTO_REPLY | ann        | <>    | Automatic reply: Undelivered |
          AUTO_REPLY | ann        | ''    | Re: Order                    | In-Reply-To: <1@x>
          BOUNCE     | MAILER-DAEMON |    | Hi                           |
          BOUNCE     | postmaster | p@x   | Unzustellbar: Order          |
          BOUNCE     | gateway    | <>    | Returned mail                |
          BOUNCE     | gateway    | g@x   | Hi                           | X-Failed-Recipients: bob@x
          BOUNCE     | gateway    | g@x   | Hi                           | Content-Type: multipart/report; report-type="Delivery-Status"
          """)
  void headersAndEnvelopeDecide(
      Origin origin, String sender, String returnPath, String subject, String header)
      throws Exception {
    Mail mail =
        read(
            "From: %s@x\nSubject: %s\n%s\n\nText"
                .formatted(sender, subject, header == null ? "" : header));
    assertThat(Origin.of(mail, returnPath)).isEqualTo(origin);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          BOUNCE    | gateway    | <>    | Your mail did not reach bob@x.
          BOUNCE    | postmaster | p@x   | bob@x: 550 User unknown
          PERSON    | postmaster | p@x   | On Sunday some mail will not be delivered.
          PERSON    | ann        | ann@x | I got 550 User unknown. Why?
          AUTOMATED | cron       | <>    | 550 files were copied.
          """)
  void aServersTextDecidesWhereItsSubjectSaysNothing(
      Origin origin, String sender, String returnPath, String text) throws Exception {
    Mail mail = read("From: %s@x\nSubject: Order\n\n%s".formatted(sender, text));
    assertThat(Origin.of(mail, returnPath)).isEqualTo(origin);
  }

  @Test
  void aReportGivesItsFailedRecipientAndTheOriginalId() throws Exception {
    String parts =
        """

        --b
        Content-Type: message/delivery-status

        Reporting-MTA: dns; mx.example

        Final-Recipient: rfc822; fine@example.com
        Action: delivered
        Status: 2.0.0

        Final-Recipient: RFC822; <gone@example.com>
        Action: FAILED
        Status: 5.1.1 (unknown)
        Diagnostic-Code: smtp; 550 No such
          user
        --b
        Content-Type: text/rfc822-headers

        Message-ID: <sent@shop.example>
        --b--
        """;
    assertThat(Bounce.of(read("Content-Type: multipart/report; boundary=b\n" + parts)))
        .isEqualTo(
            new Bounce(
                "sent@shop.example", "gone@example.com", "failed", "5.1.1", "550 No such user"));
    Mail forwarded =
        read(
            "From: ann@x\nSubject: Fwd: Undelivered\nContent-Type: multipart/mixed; boundary=b\n"
                + parts);
    assertThat(Origin.of(forwarded, "ann@x")).isEqualTo(Origin.PERSON);
  }

  @Test
  void aBounceInProseGivesWhatItCan() throws Exception {
    Mail mail =
        read(
            """
            X-Failed-Recipients: bob@x

            Host 10.5.1.1 said: 552 5.2.2 Full

            Message-Id: <1@x>
            """);
    assertThat(Bounce.of(mail))
        .isEqualTo(new Bounce("1@x", "bob@x", null, "5.2.2", "552 5.2.2 Full"));
  }
}
