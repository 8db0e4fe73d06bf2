package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.MediaSource;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.net.URLConnection;
import java.util.Optional;

/** Downloads a file by its id. Its path expires after an hour, so each attempt asks for one. */
@Singleton
final class TelegramMedia implements MediaSource<TelegramSettings> {
  private final TelegramChannel channel;
  private final BotApi bot;

  private record GetFile(String fileId) {}

  TelegramMedia(TelegramChannel channel, BotApi bot) {
    this.channel = channel;
    this.bot = bot;
  }

  @Override
  public ProfileType<TelegramSettings> type() {
    return channel;
  }

  @Override
  public Optional<String> whyOffline(TelegramSettings settings) {
    return settings.whyOffline();
  }

  @Override
  public Download open(TelegramSettings settings, String fileId) throws HttpFailure {
    JsonNode metadata = describe(settings, fileId);
    String path = UntrustedJsonReader.text(metadata, "file_path");
    if (path == null) {
      throw HttpFailure.retryable("Telegram's answer has no file_path.");
    }
    HttpAnswer file = bot.download(settings, path);
    // Photos and stickers have no type, and the file server declares application/octet-stream.
    String guessed = URLConnection.guessContentTypeFromName(path);
    return new Download(
        file,
        guessed == null ? file.header("Content-Type") : guessed,
        metadata.path("file_size").asLong(-1));
  }

  /**
   * The Bot API server answers 400 when its own download meets an outage or a rate limit. Its words
   * for an id that is malformed, and for a file that is too big, are different.
   */
  private JsonNode describe(TelegramSettings settings, String fileId) throws HttpFailure {
    try {
      return bot.call(settings, "getFile", new GetFile(fileId));
    } catch (HttpFailure e) {
      throw e.reason().contains("temporarily unavailable") ? e.asRetryable() : e;
    }
  }
}
