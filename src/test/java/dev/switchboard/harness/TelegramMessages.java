package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.platform.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;

/** Stands in for Telegram's send methods. It refuses what Telegram does, and records the rest. */
public final class TelegramMessages extends TelegramStandIn {
  private static final Pattern FORM_FIELD =
      Pattern.compile("(?s) name=\"(\\w+)\"(; filename=\"[^\"]*\")?.*?\r\n\r\n(.*?)\r\n--");

  private final List<Message> accepted = new CopyOnWriteArrayList<>();
  private final Map<String, Reply> refusals = new ConcurrentHashMap<>();

  /** A message that the stand-in has accepted, with the text and links that the user sees. */
  public record Message(long id, String method, JsonNode body, String shown, List<String> links) {
    public String at(String pointer) {
      return body.at(pointer).asText();
    }
  }

  /** Answers sends to this chat with this reply until {@link #allow} is called. */
  public void refuse(String chat, Reply reply) {
    refusals.put(chat, reply);
  }

  public void allow(String chat) {
    refusals.remove(chat);
  }

  public List<Message> messages() {
    return List.copyOf(accepted);
  }

  public List<Message> await(int count) {
    Wait.until(count + " messages at Telegram", () -> accepted.size() >= count);
    return messages();
  }

  @Override
  protected Reply run(String method, Call call) throws InterruptedException {
    if (!method.startsWith("send")) {
      return super.run(method, call);
    }
    JsonNode body = call.header("Content-Type").startsWith("multipart/") ? form(call) : call.json();
    Reply refusal = refusals.get(body.path("chat_id").asText());
    if (refusal != null) {
      return refusal;
    }
    try {
      return accept(method, body, check(method, body));
    } catch (IllegalArgumentException fault) {
      return error(400, "Bad Request: " + fault.getMessage());
    }
  }

  private synchronized Reply accept(String method, JsonNode body, TelegramText text) {
    Message message = new Message(500 + accepted.size(), method, body, text.shown(), text.links());
    accepted.add(message);
    return ok(
        "{'message_id':" + message.id() + ",'chat':" + Updates.chat(message.at("/chat_id")) + "}");
  }

  private static TelegramText check(String method, JsonNode body) {
    List<String> needed =
        switch (method) {
          case "sendMessage" -> List.of("text");
          case "sendPhoto", "sendVideo", "sendAudio", "sendVoice", "sendDocument" ->
              List.of(method.substring(4).toLowerCase(Locale.ROOT));
          case "sendLocation" -> List.of("latitude", "longitude");
          case "sendVenue" -> List.of("latitude", "longitude", "title", "address");
          case "sendContact" -> List.of("phone_number", "first_name");
          default -> throw new IllegalArgumentException("unknown method");
        };
    String written = body.path(body.has("text") ? "text" : "caption").asText();
    TelegramText text = TelegramText.parse(written, body.path("parse_mode").asText());
    String shown = text.shown();
    if (!body.hasNonNull("chat_id")
        || !needed.stream().allMatch(body::hasNonNull)
        || (body.has("text") && shown.isBlank())) {
      throw new IllegalArgumentException("a parameter is empty");
    }
    if (shown.length() > (body.has("text") ? 4096 : 1024)) {
      throw new IllegalArgumentException("message is too long");
    }
    if (body.findValuesAsText("callback_data").stream()
        .anyMatch(data -> data.getBytes(UTF_8).length > 64)) {
      throw new IllegalArgumentException("BUTTON_DATA_INVALID");
    }
    if (body.path("document").asText().matches("(?i)https?://.*\\.(xlsx?|docx?|csv|txt|webp)")) {
      throw new IllegalArgumentException("wrong type of the web page content");
    }
    return text;
  }

  private static JsonNode form(Call call) {
    ObjectNode fields = Json.MAPPER.createObjectNode();
    FORM_FIELD
        .matcher(new String(call.body(), UTF_8))
        .results()
        .forEach(field -> fields.put(field.group(1), field.group(3)));
    return fields;
  }
}
