package dev.switchboard.provider.telegram;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.http.HttpAnswer;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.http.OutgoingHttp;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.JsonSlice;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Calls Telegram's Bot API. Its URLs contain the bot's token, so only this class builds them. The
 * caller must first check that the profile is not {@linkplain TelegramSettings#whyOffline offline}.
 */
@Singleton
public final class BotApi {
  private static final String DEFAULT_BASE_URL = "https://api.telegram.org";

  /** This leaves room for a full batch of large updates. */
  private static final int MAX_ANSWER_BYTES = 16 << 20;

  private static final int MAX_ANSWER_MEMBERS = 100;

  private final OutgoingHttp http;
  private final UntrustedJsonReader json;

  BotApi(OutgoingHttp http, UntrustedJsonReader json) {
    this.http = http;
    this.json = json;
  }

  static String baseUrl(TelegramSettings settings) {
    return requireNonNullElse(settings.apiBaseUrl(), DEFAULT_BASE_URL).replaceAll("/+$", "");
  }

  /** Prepares a call of one of the API's methods, without a body. */
  public static HttpCall prepare(TelegramSettings settings, String method) {
    String token = token(settings);
    return HttpCall.post(URI.create(baseUrl(settings) + "/bot" + token + "/" + method))
        .secret(token);
  }

  JsonNode call(TelegramSettings settings, String method, Record parameters) throws HttpFailure {
    try {
      return json.read(execute(prepare(settings, method), parameters).bytes());
    } catch (UnreadableJson e) {
      throw unreadable();
    }
  }

  /** Returns the result unparsed, so that one malformed update does not fail its whole batch. */
  JsonSlice execute(HttpCall call, Record parameters) throws HttpFailure {
    HttpAnswer answer = http.open(call.json(Json.write(parameters)));
    byte[] body = answer.bytes(MAX_ANSWER_BYTES);
    boolean ok = answer.status() == 200;
    try {
      JsonSlice result = ok ? JsonSlice.of(body).members(MAX_ANSWER_MEMBERS).get("result") : null;
      if (result != null) {
        return result;
      }
      JsonNode error = json.read(body);
      throw answer.toFailure(
          "Telegram",
          UntrustedJsonReader.text(error, "description"),
          error.path("parameters").path("retry_after").asLong());
    } catch (UnreadableJson e) {
      throw ok ? unreadable() : answer.toFailure("Telegram", null, 0);
    }
  }

  HttpAnswer download(TelegramSettings settings, String filePath) throws HttpFailure {
    List<String> segments = List.of(filePath.split("/", -1));
    if (segments.stream().anyMatch(segment -> segment.matches("\\.*"))) {
      throw HttpFailure.permanent(
          "Telegram's file_path is not a path to download. A Bot API server of your own must run"
              + " without --local.");
    }
    String path =
        segments.stream()
            .map(segment -> URLEncoder.encode(segment, UTF_8).replace("+", "%20"))
            .collect(Collectors.joining("/"));
    String base = baseUrl(settings);
    return http.download(
        "Telegram's file server",
        base + "/file/bot" + token(settings) + "/" + path,
        uri -> OutgoingHttp.sameOrigin(URI.create(base), uri),
        HttpCall::get);
  }

  static HttpFailure unreadable() {
    return HttpFailure.retryable("The answer is not the Bot API's JSON. Check api_base_url.");
  }

  private static String token(TelegramSettings settings) {
    return requireNonNull(settings.botToken()).reveal();
  }
}
