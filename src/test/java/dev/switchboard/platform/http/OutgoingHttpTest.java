package dev.switchboard.platform.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.switchboard.platform.http.SendResult.RequestProgress;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(10)
class OutgoingHttpTest {
  private final OutgoingHttp http = new OutgoingHttp();
  private final List<InetSocketAddress> callers = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8);
    server.start();
  }

  @AfterEach
  void stop() {
    http.close();
    server.stop(0);
  }

  private URI serve(HttpHandler handler) {
    server.createContext(
        "/",
        exchange -> {
          callers.add(exchange.getRemoteAddress());
          handler.handle(exchange);
        });
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/token-in-url");
  }

  private static void answer(HttpExchange exchange, int status, String body) throws IOException {
    exchange.sendResponseHeaders(status, body.length());
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.close();
  }

  private static void answerPartly(HttpExchange exchange) throws IOException {
    exchange.sendResponseHeaders(200, 1_000);
    exchange.getResponseBody().write(new byte[100]);
    exchange.getResponseBody().flush();
  }

  @Test
  void sendsDirectlyWhileOtherCallsUseTheJvmsProxy() throws IOException {
    URI uri = serve(exchange -> answer(exchange, 200, "{}"));
    HttpServer proxy =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8);
    proxy.createContext("/", exchange -> answer(exchange, 502, "{}"));
    proxy.start();
    ProxySelector original = ProxySelector.getDefault();
    ProxySelector.setDefault(ProxySelector.of(proxy.getAddress()));
    try (OutgoingHttp proxied = new OutgoingHttp();
        HttpAnswer opened = proxied.open(HttpCall.get(uri))) {
      assertThat(opened.status()).isEqualTo(502);
      assertThat(proxied.send(HttpCall.post(uri).json("{}")))
          .isInstanceOfSatisfying(
              SendResult.Answered.class, sent -> assertThat(sent.status()).isEqualTo(200));
    } finally {
      ProxySelector.setDefault(original);
      proxy.stop(0);
    }
  }

  @Test
  void postsAFormWithBasicAuthAndRedactsAnErrorThatEchoesIt() {
    URI uri =
        serve(
            exchange ->
                answer(
                    exchange,
                    400,
                    exchange.getRequestHeaders().getFirst("Authorization")
                        + " "
                        + new String(exchange.getRequestBody().readAllBytes(), UTF_8)));

    SendResult.Answered answer =
        (SendResult.Answered)
            http.send(HttpCall.post(uri).basic("ann", "hunter22").form(Map.of("To", "+1 é")));

    assertThat(answer.text()).isEqualTo("Basic *** To=%2B1+%C3%A9");
    assertThat(answer.body().isMissingNode()).isTrue();
  }

  @Test
  void reusesAConnectionWhoseAnswerWasRead() throws IOException {
    URI uri = serve(exchange -> answer(exchange, 200, "{}"));
    for (int i = 0; i < 2; i++) {
      http.open(HttpCall.get(uri)).bytes(2);
      http.send(HttpCall.post(uri).json("{}"));
    }

    // Sends have a pool of their own.
    assertThat(callers.subList(2, 4)).isEqualTo(callers.subList(0, 2));
  }

  @Test
  void doesNotRepeatARequestWhoseConnectionBreaks() {
    URI uri = serve(HttpExchange::close);

    assertThat(http.send(HttpCall.post(uri).json("{}")))
        .isEqualTo(
            new SendResult.Unanswered(
                "The call to 127.0.0.1 failed: the connection broke.",
                RequestProgress.WHOLE_REQUEST));
    assertThatThrownBy(() -> http.open(HttpCall.get(uri))).hasNoCause();
    assertThat(callers).hasSize(2);
  }

  @Test
  void tellsThatAnUploadWasNotCompleted() throws IOException {
    InputStream unreadable = InputStream.nullInputStream();
    unreadable.close();
    HttpCall.Upload upload = new HttpCall.Upload("file", "a.txt", "text/plain", 10, unreadable);
    HttpCall call = HttpCall.post(serve(exchange -> {})).multipart(Json.read("{}"), upload);

    assertThat(((SendResult.Unanswered) http.send(call)).progress())
        .isEqualTo(RequestProgress.PART_OF_REQUEST);
  }

  @Test
  void theGuardMakesNoConnectionToLoopback() {
    HttpCall call = HttpCall.post(serve(exchange -> answer(exchange, 200, "{}"))).json("{}");
    try (OutgoingHttp guarded = OutgoingHttp.forUserUrls(Duration.ofSeconds(5), false)) {
      assertThat(guarded.send(call))
          .isEqualTo(
              new SendResult.Unanswered(
                  "The call to 127.0.0.1 failed: its address is not public.",
                  RequestProgress.NO_CONNECTION));
    }
    assertThat(callers).isEmpty();
  }

  @Test
  void aDeadlineEndsABodyThatStalls() throws IOException {
    HttpCall call = HttpCall.get(serve(OutgoingHttpTest::answerPartly));
    HttpAnswer answer = http.open(call);
    call.deadline(Duration.ofMillis(50));

    assertThatThrownBy(() -> answer.bytes(1_000))
        .hasMessage("The call to 127.0.0.1 failed: it timed out.");
  }

  @Test
  void aReadTimeoutEndsACallWithoutAnAnswer() {
    HttpCall call = HttpCall.get(serve(exchange -> {})).readTimeout(Duration.ofMillis(50));

    assertThatThrownBy(() -> http.open(call)).hasMessageEndingWith("it timed out.");
  }

  @Test
  void anAnswerOverTheLimitFailsWithoutWaitingForTheRest() throws IOException {
    HttpAnswer answer = http.open(HttpCall.get(serve(OutgoingHttpTest::answerPartly)));

    assertThatThrownBy(() -> answer.bytes(50))
        .hasMessage("127.0.0.1 answered with more than 50 bytes.");
  }

  @Test
  void anotherThreadCanCancelACall() {
    HttpCall call = HttpCall.post(serve(exchange -> {})).json("{}");
    CompletableFuture<SendResult> result = CompletableFuture.supplyAsync(() -> http.send(call));
    await().until(() -> !callers.isEmpty());
    call.close();

    assertThat(result.join()).isInstanceOf(SendResult.Unanswered.class);
  }
}
