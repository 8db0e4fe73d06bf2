package dev.switchboard.provider.telegram;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.inbound.webhook.SandboxReceiver;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;

/** Writes for the simulator what Telegram would post. */
@Singleton
final class TelegramSimulator implements ChannelSimulator {
  private final TelegramChannel channel;
  private final SandboxReceiver sandbox;

  TelegramSimulator(TelegramChannel channel, SandboxReceiver sandbox) {
    this.channel = channel;
    this.sandbox = sandbox;
  }

  @Override
  public String channel() {
    return channel.channel();
  }

  @Override
  public String usualCustomer() {
    return "5550001";
  }

  @Override
  public Arrived deliver(String profile, CustomerAction act) {
    byte[] update = Json.write(update(act)).getBytes(UTF_8);
    return sandbox.deliver(channel, profile, act, (profiles, own) -> channel.read(own, update));
  }

  @Override
  public ObjectNode platforms(String profile, StubMessage prompt) {
    ObjectNode platforms = Json.MAPPER.createObjectNode();
    platforms
        .putObject("telegram")
        .put("bot_name", profile)
        .put("message_type", "menu")
        .putObject("menu")
        .put("body", prompt.text())
        .set("options", Json.MAPPER.valueToTree(prompt.buttons()));
    return platforms;
  }

  private static ObjectNode update(CustomerAction act) {
    ObjectNode update =
        Json.MAPPER
            .createObjectNode()
            .put("update_id", ThreadLocalRandom.current().nextLong(1L << 52));
    BigInteger chat = number(act.from(), "from");
    ObjectNode person =
        Json.MAPPER
            .createObjectNode()
            .put("id", chat.abs())
            .put("is_bot", false)
            .put("first_name", act.name());
    if (act.tap() != null) {
      ObjectNode tapped = message(chat, number(requireNonNull(act.replyTo()), "reply_to"));
      tapped
          .putObject("reply_markup")
          .putArray("inline_keyboard")
          .addArray()
          .addObject()
          .put("text", act.tap().title())
          .put("callback_data", act.tap().id());
      update
          .putObject("callback_query")
          .put("id", newId().toString())
          .put("data", act.tap().id())
          .<ObjectNode>set("from", person)
          .set("message", tapped);
      return update;
    }
    ObjectNode message = message(chat, newId()).set("from", person);
    if (act.replyTo() != null) {
      message.set("reply_to_message", message(chat, number(act.replyTo(), "reply_to")));
    }
    if (act.file() != null) {
      attach(message, act.file());
    }
    if (!act.text().isEmpty()) {
      message.put(act.file() == null ? "text" : "caption", act.text());
    }
    return update.set("message", message);
  }

  private static void attach(ObjectNode message, CustomerAction.Upload file) {
    ObjectNode media =
        file.kind().equals("image")
            ? message.putArray("photo").addObject()
            : message
                .putObject(file.kind())
                .put("file_name", file.name())
                .put("mime_type", file.contentType());
    media.put("file_id", "simulated").put("file_size", file.bytes().length);
  }

  private static ObjectNode message(BigInteger chat, BigInteger id) {
    ObjectNode message =
        Json.MAPPER
            .createObjectNode()
            .put("message_id", id)
            .put("date", Instant.now().getEpochSecond());
    message.putObject("chat").put("id", chat).put("type", chat.signum() < 0 ? "group" : "private");
    return message;
  }

  private static BigInteger newId() {
    return BigInteger.valueOf(ThreadLocalRandom.current().nextInt(1, Integer.MAX_VALUE));
  }

  private static BigInteger number(String typed, String field) {
    Check.that(typed.matches("-?\\d{1,20}"), field, "must be a number, such as 5550001");
    return new BigInteger(typed);
  }
}
