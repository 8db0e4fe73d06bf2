package dev.switchboard.provider.email.settings;

import dev.switchboard.platform.api.Check;
import dev.switchboard.profile.Secret;
import java.net.URI;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where access tokens for XOAUTH2 come from: a refresh token, or the client's own credentials. */
public record OAuth2(
    String tokenUrl,
    String clientId,
    @Nullable Secret clientSecret,
    @Nullable Secret refreshToken,
    @Nullable String scope) {
  private static final Set<String> LOOPBACK = Set.of("localhost", "127.0.0.1", "[::1]");

  public OAuth2 {
    Check.httpUrl(Check.required(tokenUrl, "token_url"), "token_url");
    URI url = URI.create(tokenUrl);
    Check.that(
        url.getScheme().equalsIgnoreCase("https") || LOOPBACK.contains(url.getHost()),
        "token_url",
        "must be https, because secrets are sent to it");
    Check.required(clientId, "client_id");
    Check.that(
        refreshToken != null || clientSecret != null,
        "refresh_token",
        "is required, unless client_secret is given for app-only access");
  }
}
