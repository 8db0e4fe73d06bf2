package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Fingerprint;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Stands in for Meta's sending API. It refuses what Meta refuses, and records what it accepts. */
public final class MetaMessages extends MetaStandIn {
  private static final AtomicLong ids = new AtomicLong();
  private static final Pattern FILE_TYPE = Pattern.compile("filename=.*\r\nContent-Type: (.*)");

  /** The content types that each type of message shows. A document may be any of these. */
  private static final Map<String, String> MEDIA_TYPES =
      Map.of(
          "image", "image/(jpeg|png)",
          "sticker", "image/webp",
          "video", "video/(mp4|3gpp)",
          "audio", "audio/(aac|amr|mp4|mpeg|ogg)",
          "document",
              "text/plain|application/(pdf|msword|vnd.ms-(excel|powerpoint)|vnd.openxmlformats-.*)");

  private final List<Message> accepted = Collections.synchronizedList(new ArrayList<>());
  private final Map<String, String> uploads = new ConcurrentHashMap<>();
  private final Map<String, String> waIds = new ConcurrentHashMap<>();
  private final Map<String, Integer> refusals = new ConcurrentHashMap<>();

  /** A message that the stand-in has accepted. */
  public record Message(String id, JsonNode body) {
    public String at(String pointer) {
      return body.at(pointer).asText();
    }

    public String to() {
      return at(body.has("to") ? "/to" : "/recipient").replace("+", "");
    }

    /** Returns the text, or the name of the template. */
    public String textOrTemplate() {
      return at(body.has("template") ? "/template/name" : "/text/body");
    }

    /**
     * Returns a status of this message as the webhook lists it. Further members are single-quoted.
     */
    public String status(String value, String... members) {
      return Stream.concat(
              Stream.of(
                  "'id':'" + id + "','status':'" + value + "','timestamp':'1790000000'",
                  (body.has("to") ? "'recipient_id':'" : "'recipient_user_id':'") + to() + "'",
                  "'biz_opaque_callback_data':'" + at("/biz_opaque_callback_data") + "'"),
              Stream.of(members))
          .collect(Collectors.joining(",", "{", "}"));
    }

    public String failure(int code, String title) {
      return status("failed", "'errors':[{'code':" + code + ",'title':'" + title + "'}]");
    }
  }

  /** Builds a message id as Meta does, with the peer encoded in front of the token. */
  public static String wamid(String peer, String token) {
    String bytes =
        "\034\030"
            + (char) peer.length()
            + peer
            + "\025\002\000\021\030"
            + (char) token.length()
            + token
            + "\000";
    return "wamid." + Base64.getEncoder().encodeToString(bytes.getBytes(ISO_8859_1));
  }

  /** The id depends only on the call, so a test knows it before the answer is given. */
  public static Message messageOf(Call call) {
    Message unnamed = new Message("", call.json());
    return new Message(wamid(unnamed.to(), tokenOf(unnamed)), unnamed.body());
  }

  public static String tokenOf(Message message) {
    return Fingerprint.of(message.at("/biz_opaque_callback_data"))
        .toString()
        .replace("-", "")
        .substring(0, 18);
  }

  /** Makes the stand-in report this {@code wa_id} for the number that was dialled. */
  public void alias(String dialled, String waId) {
    waIds.put(dialled, waId);
  }

  /** Refuses messages to this recipient until {@link #allow} is called. */
  public void refuse(String recipient, int code) {
    refusals.put(recipient, code);
  }

  public void allow(String recipient) {
    refusals.remove(recipient);
  }

  public String uploadedType(String mediaId) {
    return uploads.get(mediaId);
  }

  public List<Message> messages() {
    return List.copyOf(accepted);
  }

  public List<Message> await(int count) {
    Wait.until(count + " messages at Meta", () -> accepted.size() >= count);
    return messages();
  }

  @Override
  protected Reply graph(String node, Call call) {
    if (node.endsWith("/media") && call.header("Content-Type").startsWith("multipart/form-data")) {
      String id = Long.toString(ids.incrementAndGet());
      Matcher file = FILE_TYPE.matcher(new String(call.body(), ISO_8859_1));
      String type = file.find() ? file.group(1) : "";
      if (MEDIA_TYPES.values().stream().noneMatch(type::matches)) {
        return error(400, 100, "Param file must be a file with one of the following types");
      }
      uploads.put(id, type);
      return Reply.json(200, "{'id':'" + id + "'}");
    }
    if (!node.endsWith("/messages")) {
      return super.graph(node, call);
    }
    Message message = messageOf(call);
    try {
      check(message.body());
    } catch (IllegalArgumentException fault) {
      return error(400, 100, "Invalid parameter " + fault.getMessage());
    }
    Integer refusal = refusals.get(message.to());
    if (refusal != null) {
      return error(400, refusal, "Refused with " + refusal);
    }
    accepted.add(message);
    return Reply.json(
        200,
        "{'contacts':[{'input':'%s','%s':'%s'}],'messages':[{'id':'%s'}]}"
            .formatted(
                message.to(),
                message.body().has("to") ? "wa_id" : "user_id",
                waIds.getOrDefault(message.to(), message.to()),
                message.id()));
  }

  private void check(JsonNode body) {
    require(body.path("messaging_product").asText().equals("whatsapp"), "messaging_product");
    require(
        body.has("recipient")
            || body.path("recipient_type").asText().equals("group")
            || body.path("to").asText().matches("\\+?\\d{7,15}"),
        "to");
    fits(body, "/biz_opaque_callback_data", 0, 512);
    String type = body.path("type").asText();
    JsonNode content = body.path(type);
    require(body.findParents(type).stream().noneMatch(parent -> parent.get(type).isNull()), type);
    switch (type) {
      case "text" -> fits(content, "/body", 1, 4096);
      case "image", "video", "audio", "sticker", "document" -> {
        String uploaded = uploads.get(content.path("id").asText());
        require(content.has("link") == (uploaded == null), "link or id");
        require(
            uploaded == null || type.equals("document") || uploaded.matches(MEDIA_TYPES.get(type)),
            "mime type");
        fits(content, "/caption", 0, type.matches("audio|sticker") ? 0 : 1024);
        require(type.equals("document") || !content.has("filename"), "filename");
      }
      case "interactive" -> interactive(content);
      case "template" -> {
        fits(content, "/language/code", 2, 10);
        content
            .findValuesAsText("text")
            .forEach(value -> require(!value.matches("(?s).*([\\n\\t]| {5}).*"), "text"));
      }
      case "location" ->
          require(
              content.path("latitude").isNumber() && content.path("longitude").isNumber(),
              "location");
      case "contacts" -> {
        fits(content, "/0/name/formatted_name", 1, 256);
        content.forEach(card -> require(card.path("name").size() > 1, "a part of the name"));
      }
      case "reaction" -> require(content.has("message_id") && content.has("emoji"), "reaction");
      default -> require(false, "type");
    }
  }

  private static void interactive(JsonNode content) {
    String kind = content.path("type").asText();
    fits(content, "/body/text", 1, kind.equals("list") ? 4096 : 1024);
    fits(content, "/header/text", 0, 60);
    fits(content, "/footer/text", 0, 60);
    switch (kind) {
      case "button" -> options(content.at("/action/buttons").findValues("reply"), 3, 20, 256);
      case "list" -> {
        require(content.at("/header/type").asText("text").equals("text"), "header");
        fits(content, "/action/button", 1, 20);
        options(
            content.findValues("rows").stream().flatMap(JsonNode::valueStream).toList(),
            10,
            24,
            200);
      }
      default ->
          require(
              kind.equals("location_request_message")
                  && content.at("/action/name").asText().equals("send_location"),
              "action");
    }
  }

  private static void options(List<JsonNode> options, int most, int title, int id) {
    require(!options.isEmpty() && options.size() <= most, "count");
    require(
        options.stream().map(option -> option.path("id")).distinct().count() == options.size(),
        "duplicate id");
    for (JsonNode option : options) {
      fits(option, "/title", 1, title);
      fits(option, "/id", 1, id);
      fits(option, "/description", 0, 72);
    }
  }

  private static void fits(JsonNode parent, String pointer, int least, int most) {
    int length = parent.at(pointer).asText().length();
    require(length >= least && length <= most, pointer);
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException(what);
    }
  }
}
