package dev.switchboard.provider.whatsapp;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.MediaSource;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.json.UntrustedJsonReader;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Downloads media by its id. A URL expires after five minutes, so each attempt asks for one. */
@Singleton
final class WhatsAppMedia implements MediaSource<WhatsAppSettings> {
  private static final List<String> META_DOMAINS =
      List.of(".fbsbx.com", ".facebook.com", ".fbcdn.net", ".whatsapp.net");
  private static final int MAX_ANSWER_BYTES = 64 << 10;

  /** Graph reports its outages and rate limits with these codes, under any HTTP status. */
  private static final Set<Integer> RETRYABLE_CODES =
      Set.of(1, 2, 4, 17, 32, 613, 80007, 130429, 131000, 131016);

  private final WhatsAppChannel channel;
  private final OutgoingHttp http;

  WhatsAppMedia(WhatsAppChannel channel, OutgoingHttp http) {
    this.channel = channel;
    this.http = http;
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
  public Download open(WhatsAppSettings settings, String mediaId) throws HttpFailure {
    if (!mediaId.matches("\\w[\\w.=-]*")) {
      throw HttpFailure.permanent("The message's media id is not one of Meta's.");
    }
    String token = requireNonNull(settings.accessToken()).reveal().strip();
    Function<URI, HttpCall> request = uri -> HttpCall.get(uri).bearer(token);
    URI lookup = settings.graph(mediaId, "");
    JsonNode media = readMetadata(http.open(request.apply(lookup)));
    String url = UntrustedJsonReader.text(media, "url");
    if (url == null) {
      throw HttpFailure.retryable("Meta's answer has no url.");
    }
    HttpAnswer file =
        http.download("Meta's media host", url, uri -> mayHaveToken(lookup, uri), request);
    String type = UntrustedJsonReader.text(media, "mime_type");
    if (isHtml(file.header("Content-Type")) && type != null && !isHtml(type)) {
      file.close();
      throw HttpFailure.retryable("Meta sent a web page in place of the file.");
    }
    return new Download(file, type, media.path("file_size").asLong(-1));
  }

  /** Returns true if the access token may be sent to the other address. */
  static boolean mayHaveToken(URI api, URI other) {
    String host = "." + String.valueOf(other.getHost()).toLowerCase(Locale.ROOT);
    return OutgoingHttp.sameOrigin(api, other)
        || ("https".equalsIgnoreCase(other.getScheme())
            && (other.getPort() == -1 || other.getPort() == 443)
            && META_DOMAINS.stream().anyMatch(host::endsWith));
  }

  private static JsonNode readMetadata(HttpAnswer answer) throws HttpFailure {
    JsonNode body = answer.json(MAX_ANSWER_BYTES);
    if (answer.status() == 200) {
      return body;
    }
    JsonNode error = body.path("error");
    HttpFailure failure = answer.toFailure("Meta", UntrustedJsonReader.text(error, "message"), 0);
    throw error.path("is_transient").asBoolean()
            || RETRYABLE_CODES.contains(error.path("code").asInt())
        ? failure.asRetryable()
        : failure;
  }

  private static boolean isHtml(@Nullable String type) {
    return type != null && type.toLowerCase(Locale.ROOT).startsWith("text/html");
  }
}
