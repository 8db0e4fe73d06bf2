package dev.switchboard.provider.telegram;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.http.ProviderCall;
import dev.switchboard.platform.http.ProviderFailure;
import dev.switchboard.platform.http.SendingClient;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.JsonSlice;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** Calls Telegram as one bot. Its URLs hold the token, so none leaves this class. */
final class BotApi {
  static final Duration SILENCE = Duration.ofSeconds(20);

  private static final String TELEGRAM = "https://api.telegram.org";

  /** A full batch of large updates fits. */
  private static final int LONGEST_ANSWER = 16 << 20;

  private static final int MOST_MEMBERS = 100;

  private final String base;
  private final String token;
  private final UntrustedJsonReader json;

  /** For a profile that is not {@linkplain TelegramSettings#whyOffline offline}. */
  BotApi(TelegramSettings settings, UntrustedJsonReader json) {
    this.base = baseUrl(settings);
    this.token = requireNonNull(settings.botToken()).reveal();
    this.json = json;
  }

  static String baseUrl(TelegramSettings settings) {
    return requireNonNullElse(settings.apiBaseUrl(), TELEGRAM).replaceAll("/+$", "");
  }

  /** A target never prints more than its host. */
  static SendingClient.Target target(TelegramSettings settings, String method) {
    String token = requireNonNull(settings.botToken()).reveal();
    return new SendingClient.Target(
        URI.create(baseUrl(settings) + "/bot" + token + "/" + method), token, false);
  }

  JsonNode call(String method, Record parameters) throws ProviderFailure {
    try {
      return json.read(send(prepare(method, SILENCE), parameters).bytes());
    } catch (UnreadableJson e) {
      throw unreadable();
    }
  }

  ProviderCall prepare(String method, Duration silence) throws ProviderFailure {
    return new ProviderCall(URI.create(base + "/bot" + token + "/" + method), token, silence);
  }

  /** The result, not yet parsed, so that one bad update cannot spoil its batch. */
  JsonSlice send(ProviderCall call, Record parameters) throws ProviderFailure {
    byte[] answer = call.post(Json.write(parameters)).bytes(LONGEST_ANSWER);
    try {
      JsonSlice result =
          call.status() == 200 ? JsonSlice.of(answer).members(MOST_MEMBERS).get("result") : null;
      if (result != null) {
        return result;
      }
      JsonNode error = json.read(answer);
      throw call.refusal(
          "Telegram",
          UntrustedJsonReader.text(error, "description"),
          error.path("parameters").path("retry_after").asLong());
    } catch (UnreadableJson e) {
      throw call.status() == 200 ? unreadable() : call.refusal("Telegram", null, 0);
    }
  }

  ProviderCall download(String filePath) throws ProviderFailure {
    List<String> segments = List.of(filePath.split("/", -1));
    if (segments.stream().anyMatch(segment -> segment.matches("\\.*"))) {
      throw ProviderFailure.lasting(
          "Telegram's file_path is not a path to download. A Bot API server of your own must run"
              + " without --local.");
    }
    String path =
        segments.stream()
            .map(segment -> URLEncoder.encode(segment, UTF_8).replace("+", "%20"))
            .collect(Collectors.joining("/"));
    URI file = URI.create(base + "/file/bot" + token + "/" + path);
    return ProviderCall.download(
        file,
        uri -> ProviderCall.sameOrigin(file, uri),
        uri -> new ProviderCall(uri, token, SILENCE).get());
  }

  static ProviderFailure unreadable() {
    return ProviderFailure.passing("The answer is not the Bot API's JSON. Check api_base_url.");
  }
}
