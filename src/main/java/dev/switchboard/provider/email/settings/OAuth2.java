package dev.switchboard.provider.email.settings;

import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.HttpUrl;
import dev.switchboard.profile.Secret;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Pattern;
import org.jspecify.annotations.Nullable;

/** Where access tokens for XOAUTH2 come from: a refresh token, or the client's own credentials. */
public record OAuth2(
    @NotBlank
        @HttpUrl
        @Pattern(
            regexp = HTTPS_OR_LOOPBACK,
            message = "must be https, because secrets are sent to it")
        String tokenUrl,
    @NotBlank String clientId,
    @Nullable Secret clientSecret,
    @Nullable Secret refreshToken,
    @Nullable String scope) {
  private static final String HTTPS_OR_LOOPBACK =
      "(?i:https):.*|(?i:http)://(localhost|127\\.0\\.0\\.1|\\[::1])([:/?#].*)?";

  public OAuth2 {
    Check.that(
        refreshToken != null || clientSecret != null,
        "refresh_token",
        "is required, unless client_secret is given for app-only access");
  }
}
