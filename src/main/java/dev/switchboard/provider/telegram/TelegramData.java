package dev.switchboard.provider.telegram;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.RawJson;
import org.jspecify.annotations.Nullable;

/** The {@code data} of a Telegram event. */
record TelegramData(@JsonProperty("_incoming_telegram_data") Object incoming) {
  @JsonInclude(JsonInclude.Include.ALWAYS)
  private record OfMessage(
      String message,
      String from,
      @Nullable String fromName,
      String chatId,
      String botName,
      @Nullable Long updateId,
      String updateKind,
      JsonNode telegramBody) {}

  private record OfNotice(
      String botName, @Nullable Long updateId, String updateKind, JsonNode telegramBody) {}

  static RawJson ofMessage(Content content, Chat chat, String profile, Update update) {
    return RawJson.of(
        new TelegramData(
            new OfMessage(
                requireNonNullElse(content.text(), ""),
                content.from(),
                content.fromName(),
                chat.id(),
                profile,
                update.id(),
                update.kind(),
                update.body())));
  }

  static RawJson ofNotice(String profile, Update update) {
    return RawJson.of(
        new TelegramData(new OfNotice(profile, update.id(), update.kind(), update.body())));
  }
}
