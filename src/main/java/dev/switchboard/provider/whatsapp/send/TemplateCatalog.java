package dev.switchboard.provider.whatsapp.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileCache;
import dev.switchboard.provider.whatsapp.WhatsAppChannel;
import dev.switchboard.provider.whatsapp.WhatsAppSettings;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Lists a business account's message templates. It asks Meta every time, and caches nothing. */
@Singleton
final class TemplateCatalog {
  private static final int MAX_ANSWER_BYTES = 8 << 20;

  private final WhatsAppChannel channel;
  private final ProfileCache profiles;
  private final UntrustedJsonReader json;
  private final OutgoingHttp http;

  TemplateCatalog(
      WhatsAppChannel channel, ProfileCache profiles, UntrustedJsonReader json, OutgoingHttp http) {
    this.channel = channel;
    this.profiles = profiles;
    this.json = json;
    this.http = http;
  }

  Page<RawJson> list(
      String name, @Nullable String status, @Nullable String cursor, @Nullable String limit) {
    WhatsAppSettings settings = profiles.refresh().join().require(channel, name).settings();
    Check.that(
        status == null || status.matches("[A-Za-z_]{1,40}"),
        "status",
        "must be one of Meta's, such as APPROVED");
    if (settings.sandbox()) {
      return new Page<>(List.of(), null);
    }
    Check.that(
        settings.accessToken() != null,
        "access_token",
        "is not set in the profile, and Meta asks for it");
    Check.that(
        settings.businessAccountId() != null,
        "business_account_id",
        "is not set in the profile, and templates belong to that account");
    String query =
        "?limit="
            + RequestParameters.limit(limit)
            + (status == null ? "" : "&status=" + status.toUpperCase(Locale.ROOT))
            + (cursor == null ? "" : "&after=" + URLEncoder.encode(cursor, UTF_8));
    String account = requireNonNull(settings.businessAccountId());
    JsonNode answer = fetch(settings, settings.graph(account, "/message_templates" + query));
    JsonNode paging = answer.path("paging");
    return new Page<>(
        answer
            .path("data")
            .valueStream()
            .filter(
                template ->
                    status == null
                        || status.equalsIgnoreCase(template.path("status").asText(status)))
            .map(RawJson::of)
            .toList(),
        // Meta's link to the next page contains the access token, so only the cursor is passed on.
        paging.has("next") ? UntrustedJsonReader.text(paging.path("cursors"), "after") : null);
  }

  private JsonNode fetch(WhatsAppSettings settings, URI uri) {
    try {
      String token = requireNonNull(settings.accessToken()).reveal().strip();
      HttpAnswer answer = http.open(HttpCall.get(uri).bearer(token));
      JsonNode body = json.read(answer.bytes(MAX_ANSWER_BYTES));
      if (answer.status() != 200) {
        throw answer.toFailure("Meta", UntrustedJsonReader.text(body.path("error"), "message"), 0);
      }
      return body;
    } catch (HttpFailure e) {
      throw new RequestException(RequestException.Kind.PROVIDER_FAILED, e.reason());
    } catch (UnreadableJson e) {
      throw new RequestException(
          RequestException.Kind.PROVIDER_FAILED,
          "The answer is not the Graph API's JSON. Check api_base_url.");
    }
  }
}
