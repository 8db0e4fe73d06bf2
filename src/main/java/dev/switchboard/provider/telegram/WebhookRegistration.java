package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.api.PublicUrl;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileCache;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/profiles/telegram/{name}/webhook")
@Tag(name = "Profiles")
public final class WebhookRegistration {
  private final TelegramChannel channel;
  private final ProfileCache profiles;
  private final PublicUrl publicUrl;
  private final BotApi bot;

  public record Registered(String url) {}

  /** What Telegram knows of a webhook. The url is null while there is none. */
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

  @POST
  @Operation(
      summary = "Register the profile's webhook with Telegram",
      description = "502 if Telegram refuses.")
  public Registered register(@PathParam("name") String name) {
    TelegramSettings settings = online(name);
    if (settings.polling()) {
      throw RequestException.conflict(
          "A bot cannot have a webhook while it polls. Save the profile with polling off first.");
    }
    String url = publicUrl.of(channel.webhookPath(name));
    call(
        settings,
        "setWebhook",
        new SetWebhook(url, settings.newestWebhookSecret().reveal(), UpdateKind.ALL),
        url.startsWith("https://")
            ? ""
            : " Telegram calls only https addresses: set SWITCHBOARD_PUBLIC_URL, or use polling.");
    return new Registered(url);
  }

  @GET
  @Operation(summary = "Ask Telegram where it sends the bot's updates, and how that goes")
  public WebhookInfo read(@PathParam("name") String name) {
    JsonNode info = call(online(name), "getWebhookInfo", new GetWebhookInfo(), "");
    return new WebhookInfo(
        UntrustedJsonReader.text(info, "url"),
        info.path("pending_update_count").asLong(),
        UntrustedJsonReader.text(info, "last_error_message"),
        MessageContent.time(info.path("last_error_date")));
  }

  @DELETE
  @Operation(summary = "Remove the bot's webhook at Telegram, keeping the updates that wait there")
  public void remove(@PathParam("name") String name) {
    call(online(name), "deleteWebhook", new DeleteWebhook(false), "");
  }

  private TelegramSettings online(String name) {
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
