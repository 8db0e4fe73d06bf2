package dev.switchboard.provider.whatsapp;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.channel.MediaSource;
import dev.switchboard.platform.http.ProviderCall;
import dev.switchboard.platform.http.ProviderFailure;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gets a media id's bytes. Meta's download URL lasts five minutes, so each attempt asks anew. */
@Singleton
final class WhatsAppMedia implements MediaSource<WhatsAppSettings> {
  private static final List<String> METAS_DOMAINS =
      List.of(".fbsbx.com", ".facebook.com", ".fbcdn.net", ".whatsapp.net");
  private static final Duration SILENCE = Duration.ofSeconds(20);
  private static final int LONGEST_ANSWER = 64 << 10;

  /** Graph reports its outages and rate limits with these codes, under any HTTP status. */
  private static final Set<Integer> PASSING_CODES =
      Set.of(1, 2, 4, 17, 32, 613, 80007, 130429, 131000, 131016);

  private final WhatsAppChannel channel;
  private final UntrustedJsonReader json;

  WhatsAppMedia(WhatsAppChannel channel, UntrustedJsonReader json) {
    this.channel = channel;
    this.json = json;
  }

  @Override
  public ProfileType<WhatsAppSettings> type() {
    return channel;
  }

  @Override
  public Optional<String> whyOffline(WhatsAppSettings settings) {
    return settings.whyOffline();
  }

  @Override
  public Download open(WhatsAppSettings settings, String mediaId) throws ProviderFailure {
    if (!mediaId.matches("\\w[\\w.=-]*")) {
      throw ProviderFailure.lasting("The message's media id is not one of Meta's.");
    }
    String token = requireNonNull(settings.accessToken()).reveal().strip();
    ProviderCall.Getter getter = uri -> new ProviderCall(uri, token, SILENCE).withBearer().get();
    URI lookup = settings.graph(mediaId, "");
    JsonNode media = describe(getter.get(lookup));
    String url = UntrustedJsonReader.text(media, "url");
    if (url == null) {
      throw ProviderFailure.passing("Meta's answer has no url.");
    }
    ProviderCall file =
        ProviderCall.download(ProviderCall.address(url), uri -> mayHaveToken(lookup, uri), getter);
    if (file.status() != 200) {
      ProviderFailure refusal = file.refusal("Meta's media host", null, 0);
      throw file.status() == 404 ? refusal.asPassing() : refusal;
    }
    String type = UntrustedJsonReader.text(media, "mime_type");
    if (isPage(file.contentType()) && type != null && !isPage(type)) {
      file.close();
      throw ProviderFailure.passing("Meta sent a web page in place of the file.");
    }
    return new Download(file, type, media.path("file_size").asLong(-1));
  }

  static boolean mayHaveToken(URI api, URI other) {
    String host = "." + String.valueOf(other.getHost()).toLowerCase(Locale.ROOT);
    return ProviderCall.sameOrigin(api, other)
        || ("https".equalsIgnoreCase(other.getScheme())
            && (other.getPort() == -1 || other.getPort() == 443)
            && METAS_DOMAINS.stream().anyMatch(host::endsWith));
  }

  private JsonNode describe(ProviderCall call) throws ProviderFailure {
    JsonNode answer;
    try {
      answer = json.read(call.bytes(LONGEST_ANSWER));
    } catch (UnreadableJson e) {
      answer = MissingNode.getInstance();
    }
    if (call.status() == 200) {
      return answer;
    }
    JsonNode error = answer.path("error");
    ProviderFailure refusal = call.refusal("Meta", UntrustedJsonReader.text(error, "message"), 0);
    throw error.path("is_transient").asBoolean()
            || PASSING_CODES.contains(error.path("code").asInt())
        ? refusal.asPassing()
        : refusal;
  }

  private static boolean isPage(@Nullable String type) {
    return type != null && type.toLowerCase(Locale.ROOT).startsWith("text/html");
  }
}
