package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.Letter;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.UUID;

/** Posts mail in each provider's form, and mail of each route kind. */
record EmailExamples(ExampleCalls calls, ExampleRecords records) {
  private static final String WEBHOOK = "/webhooks/email/{profile}/";

  private static final String INLINE_IMAGE =
      """
      --b
      Content-Type: text/plain

      Look
      --b
      Content-Type: image/png
      Content-ID: <logo>

      png
      --b--
      """;

  private static final String BOUNCE =
      """
      --b
      Content-Type: message/delivery-status

      Reporting-MTA: dns; mail.example.com

      Final-Recipient: rfc822; bob@example.com
      Action: failed
      Status: 5.1.1
      Diagnostic-Code: smtp; 550 No such user
      --b
      Content-Type: text/rfc822-headers

      Message-ID: <ours@shop.example>
      --b--
      """;

  void run() throws IOException {
    Inbox inbox = Inbox.create("'stub_addresses':true");
    for (Letter.Mode mode : Letter.Mode.values()) {
      Letter letter = new Letter(mode + "@example.com", Inbox.ADDRESS, new byte[1]);
      call(inbox, mode.route, letter.as(mode)).expect(200);
    }
    raw(inbox, Inbox.mail("Hi")).query("recipient=2026-12-21-XXXX-AB12@shop.example").expect(200);

    ConversationExamples thread =
        new ConversationExamples(calls, "email", inbox.name(), UUID.randomUUID().toString());
    thread.call("PUT", "/stubsession").body("{'stubref':'ORDER'}").expect(200);
    thread.call("POST", "/message-ids").body("{'message_id':'<ours@shop.example>'}").expect(201);
    String reply = "In-Reply-To: <ours@shop.example>";
    String related = "Content-Type: multipart/related; boundary=b";
    String report = "Content-Type: multipart/report; report-type=delivery-status; boundary=b";
    raw(inbox, Inbox.mail(INLINE_IMAGE, reply, related, "Cc: bob@example.com")).expect(200);
    raw(inbox, Inbox.mail("Away", reply, "Auto-Submitted: auto-replied")).expect(200);
    raw(inbox, Inbox.mail(BOUNCE, report)).expect(200);
    // This body is past the limits of a mail's text and of a record, so both are marked as cut.
    raw(inbox, Inbox.mail(("word ".repeat(200) + "\r\n").repeat(2_200), reply)).expect(200);

    records.addOf("email", inbox.name());
    new LogExamples(calls, "email", inbox.name()).readAll();
  }

  private ExampleCalls.Call raw(Inbox inbox, String mail) {
    return call(inbox, "raw", mail.getBytes(UTF_8));
  }

  private ExampleCalls.Call call(Inbox inbox, String route, byte[] body) {
    return calls.of(
        WEBHOOK + route,
        inbox.request(route, Inbox.SECRET, HttpRequest.BodyPublishers.ofByteArray(body)));
  }
}
