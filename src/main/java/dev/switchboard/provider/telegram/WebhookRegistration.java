package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Manages a bot's webhook at Telegram. Every method blocks while it calls the Bot API. */
@Singleton
public final class WebhookRegistration {
  private final TelegramChannel channel;
  private final ProfileCache profiles;
  private final PublicUrl publicUrl;
  private final BotApi bot;

  public record Registered(String url) {}

  /** The webhook's state as Telegram reports it. The url is null if the bot has no webhook. */
  @JsonInclude(JsonInclude.Include.ALWAYS)
  public record WebhookInfo(
      @Nullable String url,
      long pendingUpdateCount,
      @Nullable String lastError,
      @Nullable Instant lastErrorAt) {}

  private record SetWebhook(String url, String secretToken, List<String> allowedUpdates) {}

  private record DeleteWebhook(boolean dropPendingUpdates) {}

  private record GetWebhookInfo() {}

  WebhookRegistration(
      TelegramChannel channel, ProfileCache profiles, PublicUrl publicUrl, BotApi bot) {
    this.channel = channel;
    this.profiles = profiles;
    this.publicUrl = publicUrl;
    this.bot = bot;
  }

  Registered register(String name) {
    TelegramSettings settings = onlineSettings(name);
    if (settings.polling()) {
      throw RequestException.conflict(
          "A bot cannot have a webhook while it polls. Save the profile with polling off first.");
    }
    String url = publicUrl.of(channel.webhookPath(name));
    call(
        settings,
        "setWebhook",
        new SetWebhook(url, settings.newestWebhookSecret().reveal(), Update.KINDS),
        url.startsWith("https://")
            ? ""
            : " Telegram calls only https addresses: set SWITCHBOARD_PUBLIC_URL, or use polling.");
    return new Registered(url);
  }

  WebhookInfo read(String name) {
    JsonNode info = call(onlineSettings(name), "getWebhookInfo", new GetWebhookInfo(), "");
    return new WebhookInfo(
        UntrustedJsonReader.text(info, "url"),
        info.path("pending_update_count").asLong(),
        UntrustedJsonReader.text(info, "last_error_message"),
        MessageContent.time(info.path("last_error_date")));
  }

  void remove(String name) {
    call(onlineSettings(name), "deleteWebhook", new DeleteWebhook(false), "");
  }

  private TelegramSettings onlineSettings(String name) {
    TelegramSettings settings = profiles.refresh().join().require(channel, name).settings();
    Optional<String> offline = settings.whyOffline();
    if (offline.isPresent()) {
      throw RequestException.conflict(offline.get());
    }
    return settings;
  }

  private JsonNode call(
      TelegramSettings settings, String method, Record parameters, String advice) {
    try {
      return bot.call(settings, method, parameters);
    } catch (HttpFailure e) {
      throw new RequestException(
          RequestException.Kind.PROVIDER_FAILED, e.reason() + (e.status() == 400 ? advice : ""));
    }
  }
}
