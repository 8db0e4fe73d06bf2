package dev.switchboard.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.faults.History.Accepted;
import dev.switchboard.faults.History.Promise;
import dev.switchboard.faults.History.Send;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.telegram.TelegramWebhook;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Mixed load on profiles of its own: three channels, emits, nextreplies, one-shots and
 * notifications. Each customer sends a few things at once, to any nodes, and waits for them all.
 */
public final class Customers implements AutoCloseable {
  private static final int COUNT = 18;
  private static final String SECRET = "customers-secret";
  private static final String CROWDED = "27829999999";

  private final String name = "load-" + UUID.randomUUID();
  private final Caller caller;
  private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("customer"));
  private final List<CompletableFuture<Void>> running = new ArrayList<>();
  private final Queue<Accepted> accepted = new ConcurrentLinkedQueue<>();
  private final Queue<Promise> promises = new ConcurrentLinkedQueue<>();
  private final Queue<Send> sends = new ConcurrentLinkedQueue<>();
  private final AtomicLong numbers = new AtomicLong();
  private volatile BooleanSupplier slowedDown = () -> false;
  private volatile boolean stopped;

  private final StandIn telegram =
      new StandIn() {
        @Override
        protected Reply answer(Call call) {
          return TelegramStandIn.ok("{'message_id':" + numbers.incrementAndGet() + "}");
        }
      };

  /** Builds one channel's request for a text. Every attempt sends the same bytes. */
  private interface RequestFactory {
    Function<Http, HttpRequest.Builder> say(String words);
  }

  public Customers(List<Http> nodes, long seed) {
    caller = new Caller(nodes);
    Random random = new Random(seed);
    put(
        random,
        "/profiles/whatsapp/" + name,
        "{'phone_number_id':'%s','app_secret':'%s','verify_token':'t','commands':true}"
            .formatted(name, SECRET));
    put(
        random,
        "/profiles/telegram/" + name,
        "{'webhook_secret':'%s','bot_token':'1:a','api_base_url':'%s'}"
            .formatted(SECRET, telegram.url()));
    put(
        random,
        "/profiles/email/" + name,
        "{'address':'help@shop.example','webhook_secret':'%s','default_stubref':'DESK'}"
            .formatted(SECRET));
    for (int i = 0; i < COUNT; i++) {
      Customer customer = new Customer(i, new Random(random.nextLong()));
      running.add(CompletableFuture.runAsync(customer::run, threads));
    }
  }

  /** Slows the customers while the condition holds, so that a JVM can start on two cores. */
  void slowDownWhile(BooleanSupplier condition) {
    slowedDown = condition;
  }

  public void awaitMore(int messages) {
    int goal = accepted.size() + messages;
    Wait.until(
        goal + " accepted messages",
        () -> accepted.size() >= goal || running.stream().anyMatch(CompletableFuture::isDone));
    running.forEach(customer -> customer.getNow(null));
  }

  /** Stops the load, and expects the checker to find nothing. */
  public void expectPromisesKept(Consumed kafka, Postgres postgres) {
    History history = finish(kafka, postgres);
    assertThat(history.accepted()).isNotEmpty();
    assertThat(Checker.check(history).violations()).isEmpty();
  }

  History finish(Consumed kafka, Postgres postgres) {
    stopped = true;
    running.forEach(CompletableFuture::join);
    Wait.withTimeout()
        .alias("an empty send queue")
        .pollInterval(Duration.ofMillis(200))
        .until(
            () ->
                postgres
                    .column("select 1 from notification where status = 'queued' limit 1")
                    .isEmpty());
    return new History(
        List.copyOf(accepted),
        List.copyOf(promises),
        List.copyOf(sends),
        kafka.settled(record -> record.headers().get("ce_subject").contains(name)),
        telegram.calls("sendMessage").stream()
            .map(call -> call.json().path("text").asText())
            .toList());
  }

  int retries() {
    return caller.retries();
  }

  @Override
  public void close() {
    stopped = true;
    threads.shutdown();
    telegram.close();
  }

  private void put(Random random, String path, String body) {
    caller.insist(random, http -> http.api(path).PUT(json(body)));
  }

  private static HttpRequest.BodyPublisher json(String singleQuoted) {
    return HttpRequest.BodyPublishers.ofString(Http.json(singleQuoted));
  }

  private RequestFactory onWhatsApp(String from) {
    return words -> {
      byte[] body =
          Http.json(
                  Meta.envelope(
                      Meta.entry(Meta.change(name, Meta.list("messages", Meta.text(from, words))))))
              .getBytes(UTF_8);
      return http -> new WhatsAppNumber(http, null, name, name, SECRET).request(body);
    };
  }

  private RequestFactory onTelegram(String chat) {
    return words -> {
      String update = Updates.numbered(Updates.text(chat, words));
      return http ->
          http.anonymous("/webhooks/telegram/" + name)
              .header(TelegramWebhook.SECRET_HEADER, SECRET)
              .POST(json(update));
    };
  }

  private RequestFactory byMail(String thread) {
    return words -> {
      String mail = Inbox.mail(words, "References: <" + thread + "@example.com>");
      return http ->
          http.anonymous("/webhooks/email/" + name + "/raw")
              .header(
                  "Authorization",
                  "Basic " + Base64.getEncoder().encodeToString(("any:" + SECRET).getBytes(UTF_8)))
              .POST(HttpRequest.BodyPublishers.ofString(mail));
    };
  }

  private RequestFactory byEmit(String key) {
    return words ->
        http ->
            http.api("/emit")
                .header("Idempotency-Key", name + words)
                .POST(
                    json(
                        "{'mechanism':'rnd','path':'%s.emitted','key':'%s','data':{'text':'%s'}}"
                            .formatted(name, key, words)));
  }

  private final class Customer {
    private final Random random;
    private final String peer;
    private final String stubref;
    private final String channel;

    Customer(int index, Random random) {
      this.random = random;
      this.peer = Long.toString(27_820_000_000L + index);
      this.channel =
          List.of("whatsapp", "telegram", "whatsapp", "email", "whatsapp", "telegram")
              .get(index % 6);
      // Stubs are shared, so that one key carries several conversations.
      this.stubref = channel.equals("email") ? "DESK" : "ORDER-" + index % 4;
    }

    void run() {
      boolean chats = !channel.equals("email");
      RequestFactory own =
          !chats ? byMail(peer) : channel.equals("telegram") ? onTelegram(peer) : onWhatsApp(peer);
      if (chats) {
        put(random, conversation() + "/stubsession", "{'stubref':'" + stubref + "'}");
      }
      while (!stopped) {
        int roll = random.nextInt(20);
        List<String> tokens =
            Stream.generate(() -> "t" + numbers.incrementAndGet())
                .limit(1 + random.nextInt(3))
                .toList();
        if (roll < 4 && chats) {
          promise(
              Promise.Kind.NEXTREPLY,
              tokens,
              (http, stub) ->
                  http.api(conversation() + "/nextreply").PUT(json("{'stubref':'" + stub + "'}")));
          say(tokens, token -> deliver(own, peer, stubref, "", token));
        } else if (roll < 6) {
          raceForOneShot(tokens);
        } else if (roll < 8) {
          say(tokens, token -> deliver(onWhatsApp(CROWDED), CROWDED, null, "", token));
        } else if (roll < 10) {
          say(tokens, token -> deliver(byEmit(peer), "emits of " + peer, null, "", token));
        } else if (roll < 14 && channel.equals("telegram")) {
          tokens.forEach(this::notifyOf);
        } else {
          say(tokens, token -> deliver(own, peer, stubref, "", token));
        }
        LockSupport.parkNanos(
            Duration.ofMillis(random.nextInt(100) * (slowedDown.getAsBoolean() ? 15L : 1L))
                .toNanos());
      }
    }

    private String conversation() {
      return "/conversations/" + channel + "/" + name + "/" + peer;
    }

    /** The commands come from different people, so that no conversation's lock settles the race. */
    private void raceForOneShot(List<String> tokens) {
      String target = tokens.get(0);
      promise(
          Promise.Kind.ONE_SHOT,
          tokens,
          (http, stub) ->
              http.api("/registrations/" + UUID.randomUUID())
                  .PUT(
                      json(
                          """
                          {'on_trigger_method':'remove','trigger_stubaction':{'stubref':'%s','action_name':'go'},
                           'events':{'e':{'mechanism':'evt','path':'stubber.systems.notifications.whatsapp.incoming.%s.command.go.target.%s.*'}}}
                          """
                              .formatted(stub, name, target))));
      say(
          tokens,
          token -> {
            String from = "2783000000" + tokens.indexOf(token);
            deliver(onWhatsApp(from), from, null, "/go " + target + " ", token);
          });
    }

    /** A repeated PUT would set the nextreply again, so each attempt names a stub of its own. */
    private void promise(
        Promise.Kind kind,
        List<String> tokens,
        BiFunction<Http, String, HttpRequest.Builder> request) {
      List<String> attempts = new ArrayList<>();
      caller.insist(
          new Random(random.nextLong()),
          http -> {
            attempts.add(kind + "-" + numbers.incrementAndGet());
            return request.apply(http, attempts.get(attempts.size() - 1));
          });
      for (int i = 0; i < attempts.size(); i++) {
        promises.add(new Promise(kind, attempts.get(i), peer, i == attempts.size() - 1, tokens));
      }
    }

    private void notifyOf(String token) {
      String body =
          "{'stubref':'%s','send_to':{'c':{'type':'raw','value':'%s'}},'platforms':{'telegram':{'bot_name':'%s','message_type':'text','text':'%s'}}}"
              .formatted(stubref, peer, name, token);
      Http.Answer answer =
          caller.insist(
              new Random(random.nextLong()),
              http ->
                  http.api("/notifications")
                      .header("Idempotency-Key", name + token)
                      .POST(json(body)));
      sends.add(new Send(token, peer, answer.at("/notifications/0/id")));
    }

    private void say(List<String> tokens, Consumer<String> delivery) {
      tokens.stream()
          .map(token -> CompletableFuture.runAsync(() -> delivery.accept(token), threads))
          .toList()
          .forEach(CompletableFuture::join);
    }

    private void deliver(
        RequestFactory factory,
        String conversation,
        @Nullable String stub,
        String before,
        String token) {
      Random luck = ThreadLocalRandom.current();
      Function<Http, HttpRequest.Builder> request = factory.say(before + token);
      long sentAt = System.nanoTime();
      caller.insist(luck, request);
      accepted.add(new Accepted(token, conversation, stub, sentAt, System.nanoTime()));
      if (luck.nextInt(20) == 0) {
        caller.insist(luck, request);
      }
    }
  }
}
