package dev.switchboard.bus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(90)
class TailIT {
  private final Room room = Room.create();

  /** Returns once the node is listening. Nothing is read until the stream is. */
  static Stream<String> tail(Http http, String pattern) {
    HttpResponse<Stream<String>> response =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .sendAsync(
                http.api("/events/stream?path=" + URLEncoder.encode(pattern, UTF_8)).build(),
                HttpResponse.BodyHandlers.ofLines())
            .join();
    assertThat(response.headers().firstValue("Content-Type").orElseThrow())
        .startsWith("text/event-stream");
    return response.body().filter(line -> line.startsWith("data: ")).map(line -> line.substring(6));
  }

  @Test
  void showsMatchingEventsFromTheMomentItAnswers() {
    room.emit("evt", "a.before");
    assertThat(room.events()).hasSize(1);
    try (Stream<String> tail = tail(room.http(), room.path("a.#"))) {
      room.emit("evt", "b.other");
      room.emit("evt", "a.1");
      room.emit("rra", "a.2");

      assertThat(tail.limit(2).map(event -> Json.read(event).path("path").asText()).toList())
          .containsExactlyInAnyOrder(room.path("a.1"), room.path("a.2"));
    }
  }

  @Test
  void cutsOffAReaderThatFallsBehindAndKeepsOneThatDoesNot() {
    int count = 32;
    try (Stream<String> slow = tail(room.http(), room.path("#"));
        Stream<String> quick = tail(room.http(), room.path("#"))) {
      var read = quick.iterator();
      for (int i = 0; i < count; i++) {
        room.emit("evt", "a", "k", "{'big':'" + "x".repeat(800_000) + "'}");
        assertThat(read.next().length()).isGreaterThan(800_000);
      }

      List<String> kept = slow.map(data -> Text.cut(data, 100)).toList();
      assertThat(kept).hasSizeLessThan(count).last().asString().contains("bytes behind");
    }
  }

  @Test
  void refusesABadPatternAndAMissingKey() {
    assertThat(room.http().get("/events/stream?path=*.a").expect(400).at("/detail"))
        .contains("AMQP");
    Http.send(room.http().anonymous("/api/v1/events/stream")).expect(401);
  }

  @Test
  void isInTheOpenApiDocument() {
    assertThat(
            Http.send(room.http().anonymous("/q/openapi?format=json"))
                .json()
                .path("paths")
                .has("/api/v1/events/stream"))
        .isTrue();
  }
}
