package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Notified;
import dev.switchboard.provider.email.smtp.SmtpStandIn;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class BouncedCopyIT {
  @Test
  void aNotificationFailsOnlyWhenItsOwnRecipientBounces() throws IOException {
    try (SmtpStandIn relay = new SmtpStandIn()) {
      Inbox inbox =
          Inbox.create(
              "'smtp':{'host':'127.0.0.1','port':%d,'security':'none'}".formatted(relay.port()));
      String fields =
          "'mailbox_name':'%s','subject':'Order','message':'Friday?','cc':['cc@example.com'],'bcc':['Audit <bcc@example.com>']"
              .formatted(inbox.name());
      Notified sent = Notified.send(HTTP, Notified.request("email", "ann@example.com", fields));
      String id = sent.await("sent").at("/provider_message_id");

      for (String copy : new String[] {"cc@example.com", "bcc@example.com"}) {
        assertThat(inbox.receive(bounce(id, failed(copy, "5.1.1"))).kind()).isEqualTo("automatic");
        assertThat(sent.status()).isEqualTo("sent");
      }
      inbox.post(
          bounce(id, failed("cc@example.com", "5.1.1") + failed("ann@example.com", "5.2.2")));

      assertThat(sent.await("failed").json().path("error").toString())
          .contains("ann@example.com", "5.2.2");
      assertThat(sent.published()).containsExactly("sent", "failed");
      HTTP.delete(inbox.profile()).expect(204);
    }
  }

  private static String failed(String recipient, String status) {
    return "\nFinal-Recipient: rfc822; %s\nAction: failed\nStatus: %s\n"
        .formatted(recipient, status);
  }

  private static String bounce(String messageId, String recipients) {
    return Inbox.mail(
        """
        --b
        Content-Type: message/delivery-status

        Reporting-MTA: dns; relay.example
        %s
        --b
        Content-Type: text/rfc822-headers

        Message-ID: %s

        --b--
        """
            .formatted(recipients, messageId),
        "From: MAILER-DAEMON@relay.example",
        "Content-Type: multipart/report; report-type=delivery-status; boundary=b");
  }
}
