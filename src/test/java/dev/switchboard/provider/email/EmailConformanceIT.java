package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.abort;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.conformance.ChannelConformance;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Notified;
import dev.switchboard.provider.email.smtp.SmtpStandIn;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.List;
import java.util.UUID;

public class EmailConformanceIT extends ChannelConformance {
  private final SmtpStandIn relay = new SmtpStandIn();
  private final String webhookSecret = UUID.randomUUID().toString();
  private final String smtpPassword = UUID.randomUUID().toString();
  private final String firstId = "<" + UUID.randomUUID() + "@example.com>";
  private int mails;

  public EmailConformanceIT() throws IOException {}

  @Override
  public String channel() {
    return "email";
  }

  @Override
  public String profile() {
    return """
    {'address':'%s','webhook_secret':'%s',
     'smtp':{'host':'127.0.0.1','port':%d,'security':'none','password':'%s'}}
    """
        .formatted(Inbox.ADDRESS, webhookSecret, relay.port(), smtpPassword);
  }

  @Override
  public String webhookSecret() {
    return webhookSecret;
  }

  @Override
  public List<String> otherSecrets() {
    return List.of(smtpPassword);
  }

  /** Every mail answers the first one, which keeps them in one thread. */
  @Override
  public byte[] message(String text) {
    String header = mails++ == 0 ? "Message-ID: " : "In-Reply-To: ";
    return Inbox.mail(text, header + firstId).getBytes(UTF_8);
  }

  @Override
  public byte[] unreadable() {
    return "This has no headers, and so no sender.".getBytes(UTF_8);
  }

  @Override
  public HttpRequest.Builder webhook(Http node, String profileName, byte[] body, String secret) {
    HttpRequest.Builder request =
        node.anonymous("/webhooks/email/" + profileName + "/raw")
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    String login = Base64.getEncoder().encodeToString(("any:" + secret).getBytes(UTF_8));
    return secret == null ? request : request.header("Authorization", "Basic " + login);
  }

  @Override
  public String notification(String profileName, JsonNode message, String text) {
    return Notified.request(
        "email",
        message.path("from").asText(),
        "'mailbox_name':'%s','message':'%s','stubsession':{'sessionuuid':'%s'}"
            .formatted(profileName, text, message.path("peer").asText()));
  }

  @Override
  public void failNextSend(SendFault fault) {
    switch (fault) {
      case TRANSIENT -> relay.once("RCPT", "451 Greylisted");
      case THROTTLED -> relay.once("RCPT", "421 Too many messages");
      case WINDOW_CLOSED -> abort("Mail has no reply window.");
      case PERMANENT -> relay.once("RCPT", "550 No such user");
      case CREDENTIALS -> relay.once("AUTH", "535 Wrong password " + smtpPassword);
      case NO_ANSWER -> relay.once(".", SmtpStandIn.HANG_UP);
    }
  }

  @Override
  public List<String> acceptedTexts() {
    return relay.accepted.stream().map(mail -> mail.split("\n\n", 2)[1].strip()).toList();
  }

  @Override
  public void close() throws IOException {
    relay.close();
  }
}
