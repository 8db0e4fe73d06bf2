package dev.switchboard.provider.email.automatic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.provider.email.Mails;
import dev.switchboard.provider.email.mime.Mail;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every mail here went to ann@x, with copies for cc@x and joann@x. */
class BouncedRecipientsTest {
  /** Each recipient is written as "[original>]final action". */
  @ParameterizedTest
  @CsvSource({
    "ann@x failed, ann@x",
    "CC@X failed,",
    "cc@x failed; joann@x failed,",
    "cc@x failed; Ann@x failed, Ann@x",
    "ann@x delayed; cc@x failed,",
    "ann@x>ann@home failed, ann@home",
    "ann@x>cc@x failed, cc@x",
    "cc@x>cc@home failed,",
    "someone@home failed, someone@home",
    "cc@x failed; someone@home failed, someone@home",
    "someone@home failed; ann@x delivered,",
    "ann@x expanded; someone@home failed, someone@home"
  })
  void aReportFailsTheRecipientUnlessItShowsThatOnlyCopiesFailed(String recipients, String failed)
      throws Exception {
    for (String separator : List.of("\n", "")) {
      StringBuilder report = new StringBuilder("Reporting-MTA: dns; x\n\n");
      for (String recipient : recipients.split("; ", -1)) {
        String[] words = recipient.split("[> ]", -1);
        if (words.length == 3) {
          report.append("Original-Recipient: rfc822;<" + words[0] + ">\n");
        }
        report.append("Final-Recipient: rfc822; " + words[words.length - 2] + "\n");
        report.append("Action: " + words[words.length - 1] + "\nStatus: 5.0.0\n" + separator);
      }
      String mail =
          "Content-Type: multipart/report; boundary=b\n\n--b\n"
              + "Content-Type: message/delivery-status\n\n"
              + report
              + "\n--b--\n";
      assertThat(failure(mail).map(Bounce::recipient)).isEqualTo(Optional.ofNullable(failed));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<cc@x>:~550 No such user | false",
        "These failed:~  joann@x~  cc@x~Write to postmaster@x for help. | false",
        "<cc@x>:~550 No such user~~<ann@x>:~552 Full | true",
        "  cc@x~It did not reach ann@x either. | true",
        "  cc@x~  someone@home | true",
        "Your mail did not arrive. | true"
      })
  void aPlainBounceIsJudgedByItsNoticeAndNotByTheMailThatItQuotes(String notice, boolean fails)
      throws Exception {
    String quoted = "\n\n--- The mail follows.\n\nTo: ann@x\nCc: joann@x,\n cc@x\n\nHello\n";
    assertThat(failure("Subject: Failure\n\n" + notice.replace('~', '\n') + quoted).isPresent())
        .isEqualTo(fails);
  }

  @Test
  void aHeaderMayListTheFailedRecipients() throws Exception {
    assertThat(failure("X-Failed-Recipients: cc@x,\n joann@x\n\nFailed.")).isEmpty();
    assertThat(failure("X-Failed-Recipients: cc@x, ann@x\n\nFailed.").map(Bounce::recipient))
        .contains("ann@x");
  }

  private static Optional<Bounce> failure(String raw) throws Exception {
    Mail mail = Mails.read("From: mailer-daemon@x\n" + raw);
    return BouncedRecipients.of(mail, Bounce.of(mail))
        .failureOf("ann@x", List.of("cc@x", "joann@x"));
  }
}
