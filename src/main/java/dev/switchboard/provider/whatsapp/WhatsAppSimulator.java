package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.inbound.webhook.SandboxReceiver;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.UUID;

/** Writes for the simulator what Meta would post. */
@Singleton
final class WhatsAppSimulator implements ChannelSimulator {
  private static final String DISPLAY_NUMBER = "15550000001";

  private final WhatsAppChannel channel;
  private final SandboxReceiver sandbox;

  WhatsAppSimulator(WhatsAppChannel channel, SandboxReceiver sandbox) {
    this.channel = channel;
    this.sandbox = sandbox;
  }

  @Override
  public String channel() {
    return channel.channel();
  }

  @Override
  public String usualCustomer() {
    return "27820000001";
  }

  @Override
  public Arrived deliver(String profile, CustomerAction act) {
    String from = channel.identifier(act.from()).value();
    return sandbox.deliver(
        channel,
        profile,
        act,
        (profiles, own) -> channel.read(profiles, own, envelope(own.settings(), from, act)));
  }

  @Override
  public ObjectNode platforms(String profile, StubMessage prompt) {
    ObjectNode platforms = Json.MAPPER.createObjectNode();
    platforms
        .putObject("meta_whatsapp")
        .put("whatsapp_profile_name", profile)
        .put("message_type", "menu")
        .putObject("params")
        .putObject("menu")
        .put("body", prompt.text())
        .set("options", Json.MAPPER.valueToTree(prompt.buttons()));
    return platforms;
  }

  private static byte[] envelope(WhatsAppSettings settings, String from, CustomerAction act) {
    ObjectNode envelope = Json.MAPPER.createObjectNode().put("object", "whatsapp_business_account");
    ObjectNode value =
        envelope
            .putArray("entry")
            .addObject()
            .put("id", requireNonNullElse(settings.businessAccountId(), "1"))
            .putArray("changes")
            .addObject()
            .put("field", "messages")
            .putObject("value")
            .put("messaging_product", "whatsapp");
    value
        .putObject("metadata")
        .put("display_phone_number", DISPLAY_NUMBER)
        .put("phone_number_id", settings.phoneNumberId());
    value
        .putArray("contacts")
        .addObject()
        .put("wa_id", from)
        .putObject("profile")
        .put("name", act.name());
    ObjectNode message =
        value
            .putArray("messages")
            .addObject()
            .put("from", from)
            .put("id", "wamid.simulated-" + UUID.randomUUID())
            .put("timestamp", Long.toString(Instant.now().getEpochSecond()));
    if (act.replyTo() != null) {
      message.putObject("context").put("id", act.replyTo());
    }
    addContent(message, act);
    return Json.write(envelope).getBytes(UTF_8);
  }

  private static void addContent(ObjectNode message, CustomerAction act) {
    if (act.tap() != null) {
      typed(message, "interactive")
          .put("type", "button_reply")
          .set("button_reply", Json.MAPPER.valueToTree(act.tap()));
    } else if (act.file() != null) {
      ObjectNode media =
          typed(message, act.file().kind())
              .put("id", "simulated")
              .put("mime_type", act.file().contentType());
      if (act.file().kind().equals("document")) {
        media.put("filename", act.file().name());
      }
      if (!act.text().isEmpty()) {
        media.put("caption", act.text());
      }
    } else {
      typed(message, "text").put("body", act.text());
    }
  }

  private static ObjectNode typed(ObjectNode message, String type) {
    return message.put("type", type).putObject(type);
  }
}
