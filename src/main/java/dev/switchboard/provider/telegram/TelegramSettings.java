package dev.switchboard.provider.telegram;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Fingerprint;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.Check;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.RoutingOptions;
import dev.switchboard.profile.Secret;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The profile of one Telegram bot. */
public record TelegramSettings(
    Secret webhookSecret,
    @Nullable Secret nextWebhookSecret,
    @Nullable Secret botToken,
    @Nullable String botUsername,
    @Nullable String apiBaseUrl,
    boolean commands,
    boolean chatRouting,
    boolean polling,
    @Nullable Integer messagesPerSecond,
    @Nullable Stubref defaultStubref,
    boolean sandbox)
    implements ProfileSettings {
  private static final Pattern SECRET = Pattern.compile("[\\w-]{1,256}");
  private static final Pattern TOKEN = Pattern.compile("[\\w:-]{0,255}[\\w-]");
  private static final Pattern USERNAME = Pattern.compile("\\w{1,64}");

  public TelegramSettings {
    Check.that(
        SECRET.matcher(Check.required(webhookSecret, "webhook_secret").reveal()).matches(),
        "webhook_secret",
        "must be 1 to 256 of A-Z a-z 0-9 _ -, since Telegram takes no other");
    Check.that(
        nextWebhookSecret == null || SECRET.matcher(nextWebhookSecret.reveal()).matches(),
        "next_webhook_secret",
        "must be 1 to 256 of A-Z a-z 0-9 _ -, since Telegram takes no other");
    if (botToken != null) {
      botToken = new Secret(botToken.reveal().strip());
      Check.that(
          TOKEN.matcher(botToken.reveal()).matches(),
          "bot_token",
          "must be the token from BotFather, such as 123456:ABC-DEF");
    }
    if (botUsername != null) {
      botUsername = botUsername.strip().replaceFirst("^@", "");
      Check.that(
          USERNAME.matcher(botUsername).matches(),
          "bot_username",
          "must be the bot's username, such as acme_bot");
    }
    Check.httpUrl(apiBaseUrl, "api_base_url");
    Check.rate(messagesPerSecond);
  }

  /** Without a username, no command with {@code @} is known to be ours. */
  @Override
  public RoutingOptions routingOptions() {
    return new RoutingOptions(
        commands, chatRouting, requireNonNullElse(botUsername, ""), defaultStubref, false, null);
  }

  /** The public part of the token, which stays when the token is revoked; empty without one. */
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

  boolean isProvenBy(@Nullable String offered) {
    return webhookSecret.andNext(nextWebhookSecret).stream()
        .anyMatch(secret -> secret.matches(offered));
  }

  /** What Telegram is to send from now on. */
  Secret newestWebhookSecret() {
    return requireNonNullElse(nextWebhookSecret, webhookSecret);
  }
}
