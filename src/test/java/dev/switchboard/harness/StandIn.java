package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Stands in for a provider's server on loopback. It records every call, and a test can script
 * replies that replace the usual ones. Methods select calls by a part of their path.
 */
public abstract class StandIn implements AutoCloseable {
  static {
    // Otherwise every answer waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("stand-in"));
  private final List<Call> calls = new CopyOnWriteArrayList<>();
  private final List<Scripted> script = new CopyOnWriteArrayList<>();
  private final List<Hold> holds = new CopyOnWriteArrayList<>();

  /** A request as it arrived. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Call(String method, String path, Headers headers, byte[] body) {
    public JsonNode json() {
      return Json.read(new String(body, UTF_8));
    }

    public String header(String name) {
      return headers.getFirst(name);
    }
  }

  /** Writes the answer to a call. */
  @FunctionalInterface
  public interface Reply {
    void send(HttpExchange exchange) throws IOException;

    static Reply json(int status, String singleQuoted) {
      return bytes(status, "application/json", Http.json(singleQuoted).getBytes(UTF_8));
    }

    static Reply bytes(int status, String type, byte[] body) {
      return exchange -> {
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
      };
    }

    static Reply redirect(String url) {
      return exchange -> {
        exchange.getResponseHeaders().set("Location", url);
        exchange.sendResponseHeaders(302, -1);
      };
    }

    /** Closes the connection without an answer. */
    static Reply hangUp() {
      return exchange -> {
        throw new IOException("The server hangs up");
      };
    }

    /** Declares one content length, sends fewer bytes, and closes the connection. */
    static Reply cutShort(long promised, int sent) {
      return exchange -> {
        exchange.sendResponseHeaders(200, promised);
        exchange.getResponseBody().write(new byte[sent]);
        exchange.getResponseBody().flush();
        throw new IOException("The server hangs up");
      };
    }
  }

  /** Keeps new calls waiting for their answer until it is released. */
  public record Hold(String pathPart, CountDownLatch released) {
    public void release() {
      released.countDown();
    }
  }

  private record Scripted(String pathPart, Reply reply) {}

  protected StandIn() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  /** Handles a call as the provider would. */
  protected abstract Reply answer(Call call) throws InterruptedException;

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** The next such call gets this reply, and has no other effect. */
  public void once(String pathPart, Reply reply) {
    script.add(new Scripted(pathPart, reply));
  }

  public Hold hold(String pathPart) {
    Hold hold = new Hold(pathPart, new CountDownLatch(1));
    holds.add(hold);
    return hold;
  }

  public List<Call> calls(String pathPart) {
    return calls.stream().filter(call -> call.path().contains(pathPart)).toList();
  }

  public List<Call> awaitCalls(String pathPart, int count) {
    Wait.until(count + " calls of " + pathPart, () -> calls(pathPart).size() >= count);
    return calls(pathPart);
  }

  private void handle(HttpExchange exchange) throws IOException {
    Call call =
        new Call(
            exchange.getRequestMethod(),
            exchange.getRequestURI().getPath(),
            exchange.getRequestHeaders(),
            exchange.getRequestBody().readAllBytes());
    List<Hold> holding = List.copyOf(holds);
    calls.add(call);
    try {
      for (Hold hold : holding) {
        if (call.path().contains(hold.pathPart())) {
          hold.released().await();
        }
      }
      replyTo(call).send(exchange);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    exchange.close();
  }

  private Reply replyTo(Call call) throws InterruptedException {
    for (Scripted next : List.copyOf(script)) {
      if (call.path().contains(next.pathPart()) && script.remove(next)) {
        return next.reply();
      }
    }
    return answer(call);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
