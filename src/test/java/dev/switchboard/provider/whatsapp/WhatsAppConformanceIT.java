package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.conformance.ChannelConformance;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.UUID;

public class WhatsAppConformanceIT extends ChannelConformance {
  private final MetaMessages meta = new MetaMessages();
  private final String numberId = UUID.randomUUID().toString();
  private final String appSecret = UUID.randomUUID().toString();
  private final String verifyToken = UUID.randomUUID().toString();

  @Override
  public String channel() {
    return "whatsapp";
  }

  @Override
  public String profile() {
    return "{'phone_number_id':'%s','app_secret':'%s','verify_token':'%s',%s}"
        .formatted(numberId, appSecret, verifyToken, meta.fields());
  }

  @Override
  public String webhookSecret() {
    return appSecret;
  }

  @Override
  public List<String> otherSecrets() {
    return List.of(verifyToken, meta.token);
  }

  @Override
  public byte[] message(String text) {
    String messages = Meta.list("messages", Meta.text(SendingNumber.ANN, text));
    return Http.json(Meta.envelope(Meta.entry(Meta.change(numberId, messages)))).getBytes(UTF_8);
  }

  @Override
  public byte[] unreadable() {
    return "{\"entry\":[".getBytes(UTF_8);
  }

  @Override
  public HttpRequest.Builder webhook(Http node, String profileName, byte[] body, String secret) {
    HttpRequest.Builder request =
        node.anonymous("/webhooks/whatsapp/" + profileName)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofByteArray(body));
    return secret == null
        ? request
        : request.header("X-Hub-Signature-256", Meta.signature(secret, body));
  }

  @Override
  public String notification(String profileName, JsonNode message, String text) {
    return Notified.request(
        "meta_whatsapp",
        message.path("peer").asText(),
        "'whatsapp_profile_name':'" + profileName + "'," + SendingNumber.text(text));
  }

  @Override
  public String acceptedStatus() {
    return "accepted";
  }

  @Override
  public void failNextSend(SendFault fault) {
    meta.once(
        "/messages",
        switch (fault) {
          case TRANSIENT -> MetaStandIn.error(400, 131056, "Pair rate limit hit");
          case THROTTLED -> MetaStandIn.error(429, 130429, "Rate limit hit");
          case WINDOW_CLOSED -> MetaStandIn.error(400, 131047, "Re-engagement message");
          case PERMANENT -> MetaStandIn.error(400, 131026, "Message undeliverable");
          case CREDENTIALS -> MetaStandIn.error(401, 190, "Malformed access token " + meta.token);
          case NO_ANSWER -> StandIn.Reply.hangUp();
        });
  }

  @Override
  public List<String> acceptedTexts() {
    return meta.messages().stream().map(message -> message.at("/text/body")).toList();
  }

  @Override
  public void close() {
    meta.close();
  }
}
