package dev.switchboard.provider.telegram;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ItemFile;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Content;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.Profile;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads one update, from the webhook or from polling, into one item. */
@Singleton
final class UpdateReader {
  private final UntrustedJsonReader json;
  private final CallbackAnswers answers;

  UpdateReader(UntrustedJsonReader json, CallbackAnswers answers) {
    this.json = json;
    this.answers = answers;
  }

  InboundItem read(Profile<TelegramSettings> profile, byte[] raw) {
    JsonNode node;
    try {
      node = json.read(raw);
    } catch (UnreadableJson e) {
      return InboundItem.unreadable(profile, raw, "The update cannot be read: " + e.reason() + ".");
    }
    Update update = Update.of(node);
    if (update.id() == null && !Update.KINDS.contains(update.kind())) {
      return InboundItem.unreadable(
          profile, raw, "The body is not an update: a JSON object with an update_id.");
    }
    List<ItemFile> files = new ArrayList<>(0);
    InboundItem item =
        new InboundItem(
                profile,
                List.of(dedupeKey(profile, node, raw)),
                raw,
                () -> raw,
                interpret(profile.id(), update, files))
            .withFiles(files);
    String query = update.isCallback() ? UntrustedJsonReader.text(update.body(), "id") : null;
    return query == null ? item : item.whenAccepted(() -> answers.answer(profile, query));
  }

  /** Ids are not compared by size, because Telegram may restart them from a lower number. */
  private static UUID dedupeKey(Profile<TelegramSettings> profile, JsonNode update, byte[] raw) {
    String id = UntrustedJsonReader.text(update, "update_id");
    return Fingerprint.of(
        profile.id().key(), profile.settings().botId(), id == null ? Fingerprint.ofBytes(raw) : id);
  }

  private static ParsedItem interpret(ProfileId profile, Update update, List<ItemFile> files) {
    Content.Builder builder = contentOf(update, files);
    if (builder == null) {
      return notice(profile, update);
    }
    Chat chat = Chat.of(update.kind(), update.message()).orElse(null);
    if (chat == null) {
      return update.isCallback()
          ? notice(profile, update)
          : new ParsedItem.Parked(
              "The " + update.kind() + " has no numeric chat.id, so it has no conversation.");
    }
    Author author = Author.of(update.body(), chat);
    if (isEcho(update, chat, author)) {
      return notice(profile, update);
    }
    builder.fromName = author.name();
    builder.threadId = MessageContent.topic(update.message());
    String topic = requireNonNullElse(builder.threadId, "");
    Content content = builder.sentBy(author.id());
    RawJson data = TelegramData.ofMessage(content, chat, profile.name(), update);
    return new ParsedItem.Message(
        PeerLookup.of(profile, chat.identifiers(update.body())),
        RoutableMessage.of(content, chat.id()),
        peer -> data,
        /* opensWindow= */ true,
        content.type().isFromPerson() ? before -> topic : ParsedItem.ReplyContextUpdate.UNCHANGED,
        null);
  }

  /** Returns null for a kind of update that belongs to no conversation. */
  private static Content.@Nullable Builder contentOf(Update update, List<ItemFile> files) {
    JsonNode body = update.body();
    if (Update.MESSAGES.contains(update.kind())) {
      return MessageContent.read(body, files);
    }
    if (Update.EDITS.contains(update.kind())) {
      return MessageContent.readEdit(body, files);
    }
    return switch (update.kind()) {
      case Update.CALLBACK -> MessageContent.readTap(body);
      case Update.REACTION -> MessageContent.readReaction(body);
      case Update.DELETION -> MessageContent.readDeletion(body);
      default -> null;
    };
  }

  /** Telegram echoes a business account's own messages. If routed, a stub would answer itself. */
  private static boolean isEcho(Update update, Chat chat, Author author) {
    return chat.isBusiness() && !update.isCallback() && !author.id().equals(chat.id());
  }

  private static ParsedItem notice(ProfileId profile, Update update) {
    return new ParsedItem.Notice(update.kind(), TelegramData.ofNotice(profile.name(), update));
  }
}
