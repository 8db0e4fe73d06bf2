package dev.switchboard.provider.telegram.send;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.markup.Escaping;
import dev.switchboard.channel.send.Fault;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.channel.send.MessagePreview;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.RefusalStreaks;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.JsonBinder;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.http.SendResult;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.provider.telegram.BotApi;
import dev.switchboard.provider.telegram.TelegramChannel;
import dev.switchboard.provider.telegram.TelegramSettings;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends through the Bot API. */
@Singleton
final class TelegramSender implements Sender<TelegramSettings> {
  private static final int DEFAULT_RATE = 30;
  private static final Set<String> MARKUP_FIELDS =
      Set.of("text", "media.caption", "menu.header", "menu.body", "menu.footer");
  private static final Pattern PEER = Pattern.compile("(?:business:(.+):)?(-?\\d+)");

  private final TelegramChannel channel;
  private final OutgoingHttp http;
  private final StoredFiles files;
  private final RefusalStreaks throttledChats = new RefusalStreaks();

  TelegramSender(TelegramChannel channel, OutgoingHttp http, StoredFiles files) {
    this.channel = channel;
    this.http = http;
    this.files = files;
  }

  @Override
  public ProfileType<TelegramSettings> type() {
    return channel;
  }

  @Override
  public String platform() {
    return "telegram";
  }

  @Override
  public String profileField() {
    return "bot_name";
  }

  @Override
  public Escaping escaping(String field, JsonNode platform) {
    return MARKUP_FIELDS.contains(field)
        ? ParseMode.named(platform.path("parse_mode").asText(""))
            .orElse(ParseMode.COMMON)
            .escaping()
        : Escaping.NONE;
  }

  @Override
  public MessageDraft compose(TelegramSettings settings, ObjectNode given) {
    TelegramFields fields = JsonBinder.bind(given, TelegramFields.class);
    List<TelegramPart> parts = new TelegramComposer(fields, files).parts();
    return new MessageDraft() {
      @Override
      public Identifier recipient(String typed) {
        Identifier chat = channel.identifier(typed);
        Check.that(
            PEER.matcher(chat.value()).matches(),
            "peer",
            "is a chat that a bot can only answer in, not write to");
        return chat;
      }

      @Override
      public Prepared prepare(String peer, @Nullable String lastTopic) {
        boolean inTopic = lastTopic != null && lastTopic.matches("\\d{1,18}");
        long topic =
            requireNonNullElse(fields.messageThreadId(), inTopic ? Long.parseLong(lastTopic) : 0L);
        return Prepared.of(
            parts.stream()
                .map(part -> part.stored(topic, fields.messageThreadId() == null))
                .toList());
      }
    };
  }

  @Override
  public Optional<String> whyCannotSend(TelegramSettings settings) {
    return settings.whyOffline();
  }

  @Override
  public RateLimit rateLimit(TelegramSettings settings) {
    return RateLimit.ofCalls(requireNonNullElse(settings.messagesPerSecond(), DEFAULT_RATE));
  }

  @Override
  public SendOutcome send(Profile<TelegramSettings> profile, SendCall call) {
    Matcher peer = PEER.matcher(call.to());
    if (!peer.matches()) {
      throw new IllegalStateException("A recipient was queued unchecked");
    }
    TelegramPart part = TelegramPart.read(call.part());
    if (peer.group(1) != null) {
      part.parameters().put("business_connection_id", peer.group(1));
    }
    // A group that has become a supergroup is known by both ids, and the supergroup's is the lower.
    BigInteger chat =
        call.identifiers().stream()
            .filter(id -> id.matches("-\\d+"))
            .map(BigInteger::new)
            .min(Comparator.naturalOrder())
            .orElse(new BigInteger(peer.group(2)));
    return send(profile, part, chat, List.of());
  }

  @Override
  public Optional<SendOutcome.Retry> probe(Profile<TelegramSettings> profile) {
    SendResult result = http.send(BotApi.prepare(profile.settings(), "getMe").json("{}"));
    if (!(result instanceof SendResult.Answered answer)) {
      return SendOutcome.unanswered((SendResult.Unanswered) result).outage();
    }
    return answer.body().path("ok").asBoolean()
        ? Optional.empty()
        : TelegramErrors.outcome(TelegramErrors.faultOf(answer), answer).outage();
  }

  @Override
  public MessagePreview preview(JsonNode part) {
    return TelegramPart.read(part).preview();
  }

  private SendOutcome send(
      Profile<TelegramSettings> profile,
      TelegramPart part,
      BigInteger chat,
      List<Identifier> movedTo) {
    HttpCall call = BotApi.prepare(profile.settings(), part.method());
    ObjectNode parameters = part.parametersFor(chat);
    Function<HttpCall, SendOutcome> execute =
        request -> {
          SendResult result = http.send(request);
          if (!(result instanceof SendResult.Answered answer)) {
            return SendOutcome.unanswered((SendResult.Unanswered) result);
          }
          // A deleted topic stays the chat's default until somebody writes in another one.
          if (part.hasDefaultTopic() && isTopicGone(answer)) {
            return send(profile, part.withoutTopic(), chat, movedTo);
          }
          // If the group has become a supergroup, the message is sent there, once.
          JsonNode newChat = answer.body().path("parameters").path("migrate_to_chat_id");
          return newChat.isIntegralNumber() && movedTo.isEmpty()
              ? send(
                  profile,
                  part,
                  newChat.bigIntegerValue(),
                  List.of(Identifier.exact(newChat.asText())))
              : outcome(profile.id(), chat.toString(), answer, movedTo);
        };
    OutboundFile upload = part.upload();
    if (upload == null) {
      return execute.apply(call.json(Json.write(parameters)));
    }
    String field = TelegramFiles.field(upload);
    return upload.withBytes(
        files, bytes -> execute.apply(call.multipart(parameters, upload.asUpload(field, bytes))));
  }

  private static boolean isTopicGone(SendResult.Answered answer) {
    return answer.status() == 400
        && answer.body().path("description").asText().contains("message thread not found");
  }

  private SendOutcome outcome(
      ProfileId profile, String chat, SendResult.Answered answer, List<Identifier> movedTo) {
    JsonNode body = answer.body();
    if (body.path("ok").asBoolean()) {
      throttledChats.end(profile);
      return new SendOutcome.Accepted(
          Stream.ofNullable(UntrustedJsonReader.text(body.path("result"), "message_id")).toList(),
          movedTo,
          /* sent= */ true,
          !movedTo.isEmpty(),
          null);
    }
    Fault fault = TelegramErrors.faultOf(answer);
    // A 429 does not say whether the chat or the whole bot is over its limit. Groups are no
    // evidence, because their own limit is low.
    if (fault == Fault.RECIPIENT_FOR_NOW && !chat.startsWith("-")) {
      throttledChats.add(profile, chat);
      fault = throttledChats.concernsAll(profile) ? Fault.RATE : fault;
    }
    return TelegramErrors.outcome(fault, answer);
  }
}
