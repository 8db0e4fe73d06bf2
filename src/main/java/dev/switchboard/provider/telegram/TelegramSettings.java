package dev.switchboard.provider.telegram;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.HttpUrl;
import dev.switchboard.platform.api.LanguageCode;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.RoutingOptions;
import dev.switchboard.profile.Secret;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The profile of one Telegram bot. */
public record TelegramSettings(
    @NotNull Secret webhookSecret,
    @Nullable Secret nextWebhookSecret,
    @Nullable Secret botToken,
    @Pattern(regexp = "\\w{1,64}", message = "must be the bot's username, such as acme_bot")
        @Nullable String botUsername,
    @HttpUrl @Nullable String apiBaseUrl,
    boolean commands,
    boolean chatRouting,
    boolean polling,
    @Min(1) @Nullable Integer messagesPerSecond,
    @Nullable Stubref defaultStubref,
    @LanguageCode @Nullable String defaultLanguage,
    boolean sandbox)
    implements ProfileSettings {

  public TelegramSettings {
    checkWebhookSecret(webhookSecret, "webhook_secret");
    checkWebhookSecret(nextWebhookSecret, "next_webhook_secret");
    if (botToken != null) {
      botToken = new Secret(botToken.reveal().strip());
      Check.that(
          botToken.reveal().matches("[\\w:-]{0,255}[\\w-]"),
          "bot_token",
          "must be the token from BotFather, such as 123456:ABC-DEF");
    }
    botUsername = botUsername == null ? null : botUsername.strip().replaceFirst("^@", "");
  }

  private static void checkWebhookSecret(@Nullable Secret secret, String field) {
    Check.that(
        secret == null || secret.reveal().matches("[\\w-]{1,256}"),
        field,
        "must be 1 to 256 of A-Z a-z 0-9 _ -, since Telegram takes no other");
  }

  /** Without a username, a command that mentions any bot is taken to be for another one. */
  @Override
  public RoutingOptions routingOptions() {
    return new RoutingOptions(
        commands, chatRouting, requireNonNullElse(botUsername, ""), defaultStubref, false, null);
  }

  /**
   * Returns the public part of the token, which stays the same when the token is replaced. It is
   * empty if there is no token.
   */
  String botId() {
    if (botToken == null) {
      return "";
    }
    String token = botToken.reveal();
    int colon = token.indexOf(':');
    return colon > 0 ? token.substring(0, colon) : Fingerprint.of(token).toString();
  }

  public Optional<String> whyOffline() {
    if (sandbox) {
      return Optional.of("The profile is a sandbox, which never calls Telegram.");
    }
    return botToken == null ? Optional.of("The profile has no bot_token.") : Optional.empty();
  }

  boolean acceptsWebhookSecret(@Nullable String offered) {
    return webhookSecret.andNext(nextWebhookSecret).stream()
        .anyMatch(secret -> secret.matches(offered));
  }

  /** Returns the secret to register with Telegram, which during a rotation is the next one. */
  Secret newestWebhookSecret() {
    return requireNonNullElse(nextWebhookSecret, webhookSecret);
  }
}
