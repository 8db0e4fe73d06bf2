package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramStandIn;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Meta, Telegram and an OAuth server on one port. The harness's stand-ins make up a new token for
 * each run, whereas these must accept the tokens that a release has encrypted.
 */
final class Providers extends StandIn {
  static final String META_TOKEN = "EAA-stored-token";
  static final String BOT_TOKEN = "7000000001:AA-stored-token";
  static final String POLLING_TOKEN = "7000000002:AA-stored-token";
  static final String MEDIA = "the bytes of a chat photo";

  /** Starting from the clock keeps these ids apart from those in the stored data. */
  private final AtomicLong messageIds = new AtomicLong(Instant.now().getEpochSecond());

  @Override
  protected Reply answer(Call call) {
    String path = call.path();
    if (path.equals("/token")) {
      return Reply.json(
          200,
          "{'access_token':'"
              + MailServer.PASSWORD
              + "','refresh_token':'renewed','expires_in':3600}");
    }
    if (path.contains("/bot" + BOT_TOKEN + "/") || path.contains("/bot" + POLLING_TOKEN + "/")) {
      return telegram(call);
    }
    return ("Bearer " + META_TOKEN).equals(call.header("Authorization"))
        ? meta(call)
        : Reply.json(401, "{}");
  }

  /** The calls whose path and body hold these texts. */
  List<Call> calls(String pathPart, String bodyPart) {
    return calls(pathPart).stream().filter(call -> text(call).contains(bodyPart)).toList();
  }

  static String text(Call call) {
    return new String(call.body(), UTF_8);
  }

  private Reply telegram(Call call) {
    return switch (lastSegment(call)) {
      case "getUpdates" -> TelegramStandIn.ok("[]");
      case "getFile" -> TelegramStandIn.ok("{'file_path':'photo'}");
      case "photo" -> photo();
      default -> TelegramStandIn.ok("{'message_id':" + messageIds.incrementAndGet() + "}");
    };
  }

  private Reply meta(Call call) {
    return switch (lastSegment(call)) {
      case "messages" ->
          Reply.json(200, "{'messages':[{'id':'" + MetaMessages.messageOf(call).id() + "'}]}");
      case "media" -> Reply.json(200, "{'id':'uploaded'}");
      case "photo" -> photo();
      default -> Reply.json(200, "{'url':'" + url() + "/photo','mime_type':'image/jpeg'}");
    };
  }

  private static Reply photo() {
    return Reply.bytes(200, "image/jpeg", MEDIA.getBytes(UTF_8));
  }

  private static String lastSegment(Call call) {
    return call.path().substring(call.path().lastIndexOf('/') + 1);
  }
}
