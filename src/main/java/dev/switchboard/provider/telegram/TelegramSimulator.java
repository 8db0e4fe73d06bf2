package dev.switchboard.provider.telegram;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.ItemSource;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.CustomerAction;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;

/** Builds the update that Telegram would post for a simulated customer. */
@Singleton
final class TelegramSimulator implements ChannelSimulator<TelegramSettings> {
  private final TelegramChannel channel;

  TelegramSimulator(TelegramChannel channel) {
    this.channel = channel;
  }

  @Override
  public ProfileType<TelegramSettings> type() {
    return channel;
  }

  @Override
  public String defaultCustomer() {
    return "5550001";
  }

  @Override
  public ItemSource<TelegramSettings> itemsOf(CustomerAction action) {
    byte[] update = Json.write(update(action)).getBytes(UTF_8);
    return (profiles, current) -> channel.read(current, update);
  }

  @Override
  public ObjectNode platformFields(StubMessage message) {
    return Json.MAPPER.createObjectNode().put("message_type", "menu").set("menu", message.asMenu());
  }

  private static ObjectNode update(CustomerAction action) {
    ObjectNode update =
        Json.MAPPER
            .createObjectNode()
            .put("update_id", ThreadLocalRandom.current().nextLong(1L << 52));
    BigInteger chat = number(action.from(), "from");
    ObjectNode person =
        Json.MAPPER
            .createObjectNode()
            .put("id", chat.abs())
            .put("is_bot", false)
            .put("first_name", action.name());
    if (action.tap() != null) {
      ObjectNode tapped = message(chat, number(requireNonNull(action.replyTo()), "reply_to"));
      tapped
          .putObject("reply_markup")
          .putArray("inline_keyboard")
          .addArray()
          .addObject()
          .put("text", action.tap().title())
          .put("callback_data", action.tap().id());
      update
          .putObject("callback_query")
          .put("id", newId().toString())
          .put("data", action.tap().id())
          .<ObjectNode>set("from", person)
          .set("message", tapped);
      return update;
    }
    ObjectNode message = message(chat, newId()).set("from", person);
    if (action.replyTo() != null) {
      message.set("reply_to_message", message(chat, number(action.replyTo(), "reply_to")));
    }
    if (action.file() != null) {
      attach(message, action.file());
    }
    if (!action.text().isEmpty()) {
      message.put(action.file() == null ? "text" : "caption", action.text());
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
