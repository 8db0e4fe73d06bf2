package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.HttpUrl;
import dev.switchboard.platform.api.LanguageCode;
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.RoutingOptions;
import dev.switchboard.profile.Secret;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The profile of one WhatsApp number. */
public record WhatsAppSettings(
    @NotBlank @ShortText(FieldLimits.ID) String phoneNumberId,
    @NotNull Secret appSecret,
    @Nullable Secret nextAppSecret,
    @NotNull Secret verifyToken,
    @Nullable Secret accessToken,
    @Nullable String businessAccountId,
    @ShortText(FieldLimits.ID) @Nullable String messagingAccountId,
    @HttpUrl @Nullable String apiBaseUrl,
    @Pattern(regexp = "v\\d{1,3}\\.\\d{1,2}", message = "must look like v26.0")
        @Nullable String apiVersion,
    boolean commands,
    boolean chatRouting,
    @Nullable String interactionRequestTemplate,
    @Min(1) @Nullable Integer messagesPerSecond,
    @Nullable Stubref defaultStubref,
    @LanguageCode @Nullable String defaultLanguage,
    boolean sandbox)
    implements ProfileSettings {

  private static final String GRAPH = "https://graph.facebook.com";
  private static final String VERSION = "v26.0";

  public WhatsAppSettings {
    phoneNumberId = requireNonNullElse(phoneNumberId, "").strip();
  }

  @Override
  public RoutingOptions routingOptions() {
    return new RoutingOptions(commands, chatRouting, null, defaultStubref, false, null);
  }

  /** Returns the language of a template that names none. */
  public String templateLanguage() {
    return requireNonNullElse(defaultLanguage, "en_US");
  }

  public List<Secret> appSecrets() {
    return appSecret.andNext(nextAppSecret);
  }

  /** Profiles of one Meta app share a secret, which during a rotation may be the next one. */
  boolean isOfSameApp(WhatsAppSettings other) {
    return appSecrets().stream()
        .anyMatch(
            ours -> other.appSecrets().stream().anyMatch(theirs -> ours.matches(theirs.reveal())));
  }

  public Optional<String> whyOffline() {
    if (sandbox) {
      return Optional.of("The profile is a sandbox, which never calls Meta.");
    }
    return accessToken == null ? Optional.of("The profile has no access_token.") : Optional.empty();
  }

  /** Returns an object's address in the Graph API. The suffix must already be encoded. */
  public URI graph(String id, String suffix) {
    String base = requireNonNullElse(apiBaseUrl, GRAPH).replaceAll("/+$", "");
    String version = requireNonNullElse(apiVersion, VERSION);
    String object = URLEncoder.encode(id, UTF_8).replace("%3D", "=");
    return URI.create(base + "/" + version + "/" + object + suffix);
  }
}
