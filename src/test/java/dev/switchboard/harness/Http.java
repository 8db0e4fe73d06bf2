package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.description.DescriptionCheck;
import dev.switchboard.platform.json.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A client of one node. The API's methods take a path below {@code /api/v1}. */
public final class Http {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final String url;
  private final String apiKey;

  public record Answer(HttpResponse<byte[]> response) {
    public int status() {
      return response.statusCode();
    }

    public String text() {
      return new String(response.body(), UTF_8);
    }

    public JsonNode json() {
      return Json.read(text());
    }

    public String at(String pointer) {
      return json().at(pointer).asText();
    }

    public String header(String name) {
      return response.headers().firstValue(name).orElse(null);
    }

    public Answer expect(int status) {
      assertThat(status()).as(this::text).isEqualTo(status);
      return this;
    }

    public void expectReceipt(int accepted, int duplicates, int parked) {
      assertThat(expect(200).json())
          .isEqualTo(
              Json.MAPPER
                  .createObjectNode()
                  .put("accepted", accepted)
                  .put("duplicates", duplicates)
                  .put("parked", parked));
    }
  }

  public Http(String url, String apiKey) {
    this.url = url;
    this.apiKey = apiKey;
  }

  /** Tests write JSON with single quotes, to spare the backslashes. */
  public static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }

  public Answer get(String path) {
    return send(api(path).GET());
  }

  public Answer delete(String path) {
    return send(api(path).DELETE());
  }

  public Answer put(String path, String singleQuoted) {
    return send(
        api(path)
            .header("Content-Type", "application/json")
            .PUT(HttpRequest.BodyPublishers.ofString(json(singleQuoted))));
  }

  public Answer post(String path, String singleQuoted) {
    return send(
        api(path)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json(singleQuoted))));
  }

  public Answer metrics() {
    return send(anonymous("/q/metrics")
            .header("Accept", "text/plain")
            .header("Authorization", "Bearer " + apiKey))
        .expect(200);
  }

  /** The sum of the series that begin so, such as a name with its first labels. */
  public double metric(String start) {
    List<String> series = metrics().text().lines().filter(line -> line.startsWith(start)).toList();
    assertThat(series).as(start).isNotEmpty();
    return series.stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  public HttpRequest.Builder api(String path) {
    return anonymous("/api/v1" + path).header("Authorization", "Bearer " + apiKey);
  }

  public HttpRequest.Builder anonymous(String path) {
    return HttpRequest.newBuilder(URI.create(url + path)).timeout(Duration.ofSeconds(60));
  }

  public static Answer send(HttpRequest.Builder request) {
    return sendAsync(request).join();
  }

  public static CompletableFuture<Answer> sendAsync(HttpRequest.Builder request) {
    return CLIENT
        .sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
        .thenApply(
            response -> {
              DescriptionCheck.checkExchange(response);
              return new Answer(response);
            });
  }
}
