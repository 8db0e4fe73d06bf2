package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.UUID;

/** Builds the request that Meta would post for a simulated customer. */
@Singleton
final class WhatsAppSimulator implements ChannelSimulator<WhatsAppSettings> {
  private static final String DISPLAY_NUMBER = "15550000001";

  private final WhatsAppChannel channel;

  WhatsAppSimulator(WhatsAppChannel channel) {
    this.channel = channel;
  }

  @Override
  public ProfileType<WhatsAppSettings> type() {
    return channel;
  }

  @Override
  public String defaultCustomer() {
    return "27820000001";
  }

  @Override
  public ItemSource<WhatsAppSettings> itemsOf(CustomerAction action) {
    String from = channel.identifier(action.from()).value();
    return (profiles, current) ->
        channel.read(profiles, current, envelope(current.settings(), from, action));
  }

  @Override
  public ObjectNode platformFields(StubMessage message) {
    ObjectNode fields = Json.MAPPER.createObjectNode().put("message_type", "menu");
    fields.putObject("params").set("menu", message.asMenu());
    return fields;
  }

  private static byte[] envelope(WhatsAppSettings settings, String from, CustomerAction action) {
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
        .put("name", action.name());
    ObjectNode message =
        value
            .putArray("messages")
            .addObject()
            .put("from", from)
            .put("id", "wamid.simulated-" + UUID.randomUUID())
            .put("timestamp", Long.toString(Instant.now().getEpochSecond()));
    if (action.replyTo() != null) {
      message.putObject("context").put("id", action.replyTo());
    }
    addContent(message, action);
    return Json.write(envelope).getBytes(UTF_8);
  }

  private static void addContent(ObjectNode message, CustomerAction action) {
    if (action.tap() != null) {
      typed(message, "interactive")
          .put("type", "button_reply")
          .set("button_reply", Json.MAPPER.valueToTree(action.tap()));
    } else if (action.file() != null) {
      ObjectNode media =
          typed(message, action.file().kind())
              .put("id", "simulated")
              .put("mime_type", action.file().contentType());
      if (action.file().kind().equals("document")) {
        media.put("filename", action.file().name());
      }
      if (!action.text().isEmpty()) {
        media.put("caption", action.text());
      }
    } else {
      typed(message, "text").put("body", action.text());
    }
  }

  private static ObjectNode typed(ObjectNode message, String type) {
    return message.put("type", type).putObject(type);
  }
}
