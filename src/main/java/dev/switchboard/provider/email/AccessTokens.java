package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.RenewedSecrets;
import dev.switchboard.profile.Secret;
import dev.switchboard.provider.email.settings.OAuth2;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gets access tokens for one mailbox, and keeps each until shortly before it expires. */
public final class AccessTokens {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int LONGEST_ANSWER = 256 << 10;
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE).build();

  private final OAuth2 settings;
  private final Consumer<Secret> onRotation;
  private @Nullable Secret refreshToken;
  private @Nullable Secret token;
  private Instant expiresAt = Instant.MIN;

  /**
   * Microsoft answers with a new refresh token, which must be stored to outlive the old one.
   *
   * @param block the profile's field that holds these settings: {@code imap} or {@code smtp}
   */
  public AccessTokens(OAuth2 settings, RenewedSecrets secrets, Profile<?> profile, String block) {
    String place = "/" + block + "/oauth2/refresh_token";
    this.settings = settings;
    Secret typed = settings.refreshToken();
    this.onRotation = renewed -> secrets.renew(profile.id(), place, requireNonNull(typed), renewed);
    this.refreshToken = typed == null ? null : secrets.newest(profile.id(), place, typed);
  }

  public Secret current() throws IOException, InterruptedException {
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

  /** For a token that the server has refused. */
  public void forget() {
    token = null;
  }

  private JsonNode request() throws IOException, InterruptedException {
    StringJoiner form = new StringJoiner("&");
    add(form, "grant_type", refreshToken == null ? "client_credentials" : "refresh_token");
    add(form, "client_id", settings.clientId());
    add(
        form,
        "client_secret",
        settings.clientSecret() == null ? null : settings.clientSecret().reveal());
    add(form, "refresh_token", refreshToken == null ? null : refreshToken.reveal());
    add(form, "scope", settings.scope());
    HttpResponse<String> response =
        send(
            HttpRequest.newBuilder(URI.create(settings.tokenUrl()))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(form.toString()))
                .build());
    JsonNode answer = json(response.body());
    if (response.statusCode() != 200 || answer.path("access_token").asText("").isBlank()) {
      // Only the standard's error code is repeated: free text might echo a secret.
      String code = answer.path("error").asText("");
      throw new IOException(
          "oauth2.token_url gave no access token: HTTP "
              + response.statusCode()
              + (code.matches("[a-z_]{1,40}") ? ", " + code : ""));
    }
    return answer;
  }

  /** A request's own timeout ends with the answer's headers. */
  private static HttpResponse<String> send(HttpRequest request)
      throws IOException, InterruptedException {
    CompletableFuture<HttpResponse<String>> answer = HTTP.sendAsync(request, head -> withinLimit());
    try {
      return answer.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw new IOException("oauth2.token_url cannot be reached", e.getCause());
    } catch (TimeoutException e) {
      throw new IOException(
          "oauth2.token_url did not answer within " + PATIENCE.toSeconds() + " seconds");
    } finally {
      answer.cancel(true);
    }
  }

  /** What is past the limit is dropped, and the rest is then no JSON. */
  private static HttpResponse.BodySubscriber<String> withinLimit() {
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    return HttpResponse.BodySubscribers.mapping(
        HttpResponse.BodySubscribers.ofByteArrayConsumer(
            chunk ->
                chunk.filter(bytes -> kept.size() < LONGEST_ANSWER).ifPresent(kept::writeBytes)),
        ended -> kept.toString(UTF_8));
  }

  private static void add(StringJoiner form, String name, @Nullable String value) {
    if (value != null) {
      form.add(name + "=" + URLEncoder.encode(value, UTF_8));
    }
  }

  private static JsonNode json(String body) {
    try {
      return Json.MAPPER.readTree(body);
    } catch (JsonProcessingException notJson) {
      return MissingNode.getInstance();
    }
  }
}
