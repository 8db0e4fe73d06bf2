package dev.switchboard.provider.email;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.RenewedSecrets;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.settings.OAuth2;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gets OAuth 2 access tokens for one mailbox, and caches each until shortly before it expires. */
public final class AccessTokens {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final int MAX_ANSWER_BYTES = 256 << 10;
  private static final OutgoingHttp HTTP = new OutgoingHttp();

  private final OAuth2 settings;
  private final Consumer<Secret> onRotation;
  private @Nullable Secret refreshToken;
  private @Nullable Secret token;
  private Instant expiresAt = Instant.MIN;

  /**
   * Microsoft rotates refresh tokens, so each new one is stored before the old one expires.
   *
   * @param block the profile's field that holds these settings: {@code imap} or {@code smtp}
   */
  public AccessTokens(OAuth2 settings, RenewedSecrets secrets, Profile<?> profile, String block) {
    String pointer = "/" + block + "/oauth2/refresh_token";
    this.settings = settings;
    Secret configured = settings.refreshToken();
    this.onRotation =
        renewed -> secrets.renew(profile.id(), pointer, requireNonNull(configured), renewed);
    this.refreshToken =
        configured == null ? null : secrets.newest(profile.id(), pointer, configured);
  }

  public Secret current() throws IOException {
    if (token != null && Instant.now().isBefore(expiresAt)) {
      return token;
    }
    JsonNode answer = request();
    Secret fresh = new Secret(answer.path("access_token").asText());
    token = fresh;
    expiresAt = Instant.now().plusSeconds(answer.path("expires_in").asInt(3600) - 60L);
    String rotated = answer.path("refresh_token").asText("");
    if (refreshToken != null && !rotated.isBlank() && !refreshToken.matches(rotated)) {
      refreshToken = new Secret(rotated);
      onRotation.accept(refreshToken);
    }
    return fresh;
  }

  /** Drops the cached token, after the mail server has refused it. */
  public void forget() {
    token = null;
  }

  private JsonNode request() throws IOException {
    HttpCall call = HttpCall.post(URI.create(settings.tokenUrl())).form(form()).deadline(TIMEOUT);
    HttpAnswer answer;
    JsonNode body;
    try {
      answer = HTTP.open(call);
      body = answer.json(MAX_ANSWER_BYTES);
    } catch (HttpFailure e) {
      throw e.fault() == HttpFailure.Fault.TIMED_OUT
          ? new IOException(
              "oauth2.token_url did not answer within " + TIMEOUT.toSeconds() + " seconds")
          : new IOException("oauth2.token_url cannot be reached", e);
    }
    if (answer.status() != 200 || body.path("access_token").asText("").isBlank()) {
      // Only the standard's error code is quoted, because free text might echo a secret.
      String code = body.path("error").asText("");
      throw new IOException(
          "oauth2.token_url gave no access token: HTTP "
              + answer.status()
              + (code.matches("[a-z_]{1,40}") ? ", " + code : ""));
    }
    return body;
  }

  private Map<String, String> form() {
    Map<String, String> form = new LinkedHashMap<>();
    form.put("grant_type", refreshToken == null ? "client_credentials" : "refresh_token");
    form.put("client_id", settings.clientId());
    if (settings.clientSecret() != null) {
      form.put("client_secret", settings.clientSecret().reveal());
    }
    if (refreshToken != null) {
      form.put("refresh_token", refreshToken.reveal());
    }
    if (settings.scope() != null) {
      form.put("scope", settings.scope());
    }
    return form;
  }
}
