package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.MediaSource;
import dev.switchboard.platform.http.ProviderCall;
import dev.switchboard.platform.http.ProviderFailure;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.net.URLConnection;
import java.util.Optional;

/** Gets a file id's bytes. Its path lasts an hour, so each attempt asks anew. */
@Singleton
final class TelegramMedia implements MediaSource<TelegramSettings> {
  private final TelegramChannel channel;
  private final UntrustedJsonReader json;

  private record GetFile(String fileId) {}

  TelegramMedia(TelegramChannel channel, UntrustedJsonReader json) {
    this.channel = channel;
    this.json = json;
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
  public Download open(TelegramSettings settings, String fileId) throws ProviderFailure {
    BotApi bot = new BotApi(settings, json);
    JsonNode described = bot.call("getFile", new GetFile(fileId));
    String path = UntrustedJsonReader.text(described, "file_path");
    if (path == null) {
      throw ProviderFailure.passing("Telegram's answer has no file_path.");
    }
    ProviderCall file = bot.download(path);
    if (file.status() != 200) {
      ProviderFailure refusal = file.refusal("Telegram's file server", null, 0);
      throw file.status() == 404 ? refusal.asPassing() : refusal;
    }
    // Photos and stickers come without a type, and the file server calls everything a byte stream.
    String guessed = URLConnection.guessContentTypeFromName(path);
    return new Download(
        file,
        guessed == null ? file.contentType() : guessed,
        described.path("file_size").asLong(-1));
  }
}
