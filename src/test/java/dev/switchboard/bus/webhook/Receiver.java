package dev.switchboard.bus.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.standardwebhooks.Webhook;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.switchboard.harness.description.DescriptionCheck;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** A subscriber's server on loopback. A path answers 200 until it is told otherwise. */
public final class Receiver implements AutoCloseable {
  public static final String SECRET =
      "whsec_"
          + Base64.getEncoder().encodeToString("a key for tests, and no secret".getBytes(UTF_8));

  public record Call(String path, Map<String, List<String>> headers, String body, Instant at) {
    public String header(String name) {
      return headers.get(name).get(0);
    }

    public void verify(String secret) throws Exception {
      new Webhook(secret).verify(body, headers);
    }
  }

  public record Answer(int status, Map<String, String> headers) {
    public static final Answer NEVER = of(0);

    public static Answer of(int status) {
      return new Answer(status, Map.of());
    }
  }

  private final HttpServer server;
  private final List<Call> calls = new CopyOnWriteArrayList<>();
  private final Map<String, Function<Call, Answer>> answers = new ConcurrentHashMap<>();

  public Receiver() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", this::handle);
    server.start();
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String url(String path) {
    return "http://127.0.0.1:" + port() + path;
  }

  public void answer(String path, Function<Call, Answer> answer) {
    answers.put(path, answer);
  }

  public List<Call> calls(String path) {
    return calls.stream().filter(call -> call.path().equals(path)).toList();
  }

  public List<Call> awaitCalls(String path, int count) {
    return await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(40))
        .until(() -> calls(path), seen -> seen.size() >= count);
  }

  private void handle(HttpExchange exchange) throws IOException {
    Map<String, List<String>> headers = new TreeMap<>();
    exchange
        .getRequestHeaders()
        .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values));
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    DescriptionCheck.checkWebhook(headers, body);
    Call call = new Call(exchange.getRequestURI().toString(), headers, body, Instant.now());
    Answer answer = answers.getOrDefault(call.path(), any -> Answer.of(200)).apply(call);
    calls.add(call);
    if (!answer.equals(Answer.NEVER)) {
      answer.headers().forEach(exchange.getResponseHeaders()::add);
      exchange.sendResponseHeaders(answer.status(), -1);
      exchange.close();
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
