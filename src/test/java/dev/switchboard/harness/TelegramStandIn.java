package dev.switchboard.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

/** The Bot API for one bot, as Telegram documents it. A subclass adds methods in {@link #run}. */
public class TelegramStandIn extends StandIn {
  private static final int LARGEST_FILE = 20 << 20;
  private static final AtomicLong bots = new AtomicLong(7_000_000_000L);

  public final String token = bots.incrementAndGet() + ":AA" + UUID.randomUUID();

  private final List<Queued> unconfirmed = new ArrayList<>();
  private final Map<String, byte[]> files = new ConcurrentHashMap<>();
  private volatile LongConsumer onConfirm = id -> {};
  private volatile boolean httpsOnly = true;
  private String webhook = "";
  private long polls;
  private long lastId;

  private record Queued(long id, String update) {}

  public static Reply ok(String result) {
    return Reply.json(200, "{'ok':true,'result':" + result + "}");
  }

  public static Reply error(int code, String description, String... parameters) {
    return Reply.json(
        code,
        "{'ok':false,'error_code':%d,'description':'%s','parameters':{%s}}"
            .formatted(code, description, String.join(",", parameters)));
  }

  /**
   * Queues updates for polling, all at once. Each is given without its id, as {@code 'kind':{}}.
   */
  public synchronized void queue(String... updates) {
    for (String update : updates) {
      lastId++;
      unconfirmed.add(new Queued(lastId, Updates.numbered(lastId, update)));
    }
    notifyAll();
  }

  /** Restarts the update ids at this one, as Telegram does after a week without updates. */
  public synchronized void countFrom(long id) {
    lastId = id - 1;
  }

  public synchronized int unconfirmed() {
    return unconfirmed.size();
  }

  public void awaitConfirmed() {
    Wait.until("every update to be confirmed", () -> unconfirmed() == 0);
  }

  /** Calls the listener with each update's id just before the confirmed update is dropped. */
  public void onConfirm(LongConsumer listener) {
    onConfirm = listener;
  }

  /** Accepts http webhook URLs, as a self-hosted Bot API server does. */
  public void allowHttpWebhooks() {
    httpsOnly = false;
  }

  public synchronized void setWebhook(String url) {
    webhook = url;
  }

  /** Adds a file. Its download path ends in its id, so the id may carry an extension. */
  public void addFile(String fileId, byte[] bytes) {
    files.put(fileId, bytes);
  }

  @Override
  protected final Reply answer(Call call) throws InterruptedException {
    String last = call.path().substring(call.path().lastIndexOf('/') + 1);
    if (call.path().startsWith("/file/bot" + token + "/files/") && files.containsKey(last)) {
      return Reply.bytes(200, "application/octet-stream", files.get(last));
    }
    return call.path().startsWith("/bot" + token + "/")
        ? run(last, call)
        : error(401, "Unauthorized");
  }

  protected Reply run(String method, Call call) throws InterruptedException {
    return switch (method) {
      case "getUpdates" -> getUpdates(call.json());
      case "setWebhook" -> changeWebhook(call.json().path("url").asText(), call.json());
      case "deleteWebhook" -> changeWebhook("", call.json());
      case "getWebhookInfo" -> webhookInfo();
      case "answerCallbackQuery" -> ok("true");
      case "getFile" -> getFile(call.json().path("file_id").asText());
      default -> error(404, "Not Found");
    };
  }

  private synchronized Reply getUpdates(JsonNode request) throws InterruptedException {
    if (!webhook.isEmpty()) {
      return error(409, "Conflict: cannot use getUpdates method while webhook is active");
    }
    long mine = ++polls;
    notifyAll();
    confirmBelow(request.path("offset").asLong());
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(request.path("timeout").asLong());
    while (unconfirmed.isEmpty() && mine == polls && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    if (mine != polls) {
      return error(409, "Conflict: terminated by other getUpdates request");
    }
    return ok(
        unconfirmed.stream()
            .limit(Math.min(100, request.path("limit").asInt(100)))
            .map(Queued::update)
            .collect(Collectors.joining(",", "[", "]")));
  }

  private void confirmBelow(long offset) {
    while (!unconfirmed.isEmpty() && unconfirmed.get(0).id() < offset) {
      onConfirm.accept(unconfirmed.get(0).id());
      unconfirmed.remove(0);
    }
  }

  private synchronized Reply changeWebhook(String url, JsonNode request) {
    if (httpsOnly && !url.isEmpty() && !url.startsWith("https://")) {
      return error(400, "Bad Request: bad webhook: An HTTPS URL must be provided for webhook");
    }
    if (request.path("drop_pending_updates").asBoolean()) {
      unconfirmed.clear();
    }
    webhook = url;
    return ok("true");
  }

  private synchronized Reply webhookInfo() {
    return ok("{'url':'%s','pending_update_count':%d}".formatted(webhook, unconfirmed.size()));
  }

  private Reply getFile(String fileId) {
    byte[] bytes = files.get(fileId);
    if (bytes == null) {
      return error(400, "Bad Request: invalid file_id");
    }
    return bytes.length > LARGEST_FILE
        ? error(400, "Bad Request: file is too big")
        : ok(
            "{'file_id':'%s','file_size':%d,'file_path':'files/%s'}"
                .formatted(fileId, bytes.length, fileId));
  }
}
