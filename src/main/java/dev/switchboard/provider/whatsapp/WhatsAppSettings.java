package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.Check;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.RoutingOptions;
import dev.switchboard.profile.Secret;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The profile of one WhatsApp number. */
public record WhatsAppSettings(
    String phoneNumberId,
    Secret appSecret,
    @Nullable Secret nextAppSecret,
    Secret verifyToken,
    @Nullable Secret accessToken,
    @Nullable String businessAccountId,
    @Nullable String apiBaseUrl,
    @Nullable String apiVersion,
    boolean commands,
    boolean chatRouting,
    @Nullable String interactionRequestTemplate,
    @Nullable Integer messagesPerSecond,
    @Nullable Stubref defaultStubref,
    boolean sandbox)
    implements ProfileSettings {

  private static final String GRAPH = "https://graph.facebook.com";
  private static final String VERSION = "v26.0";

  public WhatsAppSettings {
    phoneNumberId = Check.required(phoneNumberId, "phone_number_id").strip();
    Check.length(phoneNumberId, Limits.ID, "phone_number_id");
    Check.required(appSecret, "app_secret");
    Check.required(verifyToken, "verify_token");
    Check.httpUrl(apiBaseUrl, "api_base_url");
    Check.that(
        apiVersion == null || apiVersion.matches("v\\d{1,3}\\.\\d{1,2}"),
        "api_version",
        "must look like v26.0");
    Check.rate(messagesPerSecond);
  }

  @Override
  public RoutingOptions routingOptions() {
    return new RoutingOptions(commands, chatRouting, null, defaultStubref, false, null);
  }

  public List<Secret> appSecrets() {
    return appSecret.andNext(nextAppSecret);
  }

  /** The numbers of one app share a secret, also while one of them is ahead in a rotation. */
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

  /**
   * The Graph API's address for an object, followed by an edge or query that is already encoded.
   */
  public URI graph(String id, String suffix) {
    String base = requireNonNullElse(apiBaseUrl, GRAPH).replaceAll("/+$", "");
    return URI.create(
        base
            + "/"
            + requireNonNullElse(apiVersion, VERSION)
            + "/"
            + URLEncoder.encode(id, UTF_8).replace("%3D", "=")
            + suffix);
  }
}
