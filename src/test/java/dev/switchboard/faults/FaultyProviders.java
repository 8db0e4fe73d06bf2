package dev.switchboard.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.StandIn.Reply;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.provider.email.smtp.SmtpStandIn;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Stand-ins for Meta, Telegram and a mail server that misbehave on demand. They keep their own
 * record of what they delivered, and of the fault that each message met.
 */
final class FaultyProviders implements AutoCloseable {
  static final List<String> CHANNELS = List.of("whatsapp", "telegram", "email");

  private static final Pattern TOKEN = Pattern.compile("msg[a-z]+\\d+n\\d+");

  final Queue<String> delivered = new ConcurrentLinkedQueue<>();
  final Map<String, Weather> lastMet = new ConcurrentHashMap<>();
  final MetaStandIn meta =
      new MetaStandIn() {
        @Override
        protected Reply graph(String node, Call call) {
          return answerAsMeta(call);
        }
      };
  final TelegramStandIn telegram =
      new TelegramStandIn() {
        @Override
        protected Reply run(String method, Call call) {
          return answerAsTelegram(call);
        }
      };
  final SmtpStandIn relay = new SmtpStandIn();

  private final Map<String, Weather> weather = new ConcurrentHashMap<>();
  private final ScheduledExecutorService later =
      Executors.newScheduledThreadPool(16, Threads.named("meta-statuses"));
  private final Map<String, Long> calls = new ConcurrentHashMap<>();
  private final AtomicInteger pending = new AtomicInteger();
  private final AtomicInteger messageIds = new AtomicInteger();
  private final Random random;
  private final Consumer<String> postStatus;

  /** The consumer posts one of Meta's statuses, and returns once a node has accepted it. */
  FaultyProviders(Random random, Consumer<String> postStatus) throws IOException {
    this.random = random;
    this.postStatus = postStatus;
    CHANNELS.forEach(channel -> weather.put(channel, Weather.CALM));
    relay.judgeMails(this::answerAsMailServer);
  }

  void set(String channel, Weather next) {
    weather.put(channel, next);
    if (channel.equals("email")) {
      relay.recover();
      if (next == Weather.OUTAGE) {
        Stream.of("EHLO", "HELO", "NOOP", "MAIL")
            .forEach(verb -> relay.always(verb, "421 4.3.2 Shutting down"));
      }
    }
  }

  long callsThatMet(String channel, Weather met) {
    // A mail server that is down refuses the session before it sees a mail.
    return channel.equals("email") && met == Weather.OUTAGE
        ? relay.commands.size()
        : calls.getOrDefault(channel + met, 0L);
  }

  boolean isIdle() {
    return pending.get() == 0;
  }

  private Reply answerAsMeta(StandIn.Call call) {
    String token = tokenIn(call);
    Weather now = meet("whatsapp", token);
    if (now == Weather.OUTAGE) {
      return MetaStandIn.error(500, pick(2, 131016, 131057), "Unavailable");
    }
    if (now == Weather.THROTTLE) {
      return MetaStandIn.error(400, 130429, "Rate limit hit");
    }
    if (token == null) {
      return orLost(now, Reply.json(200, "{'id':'1'}"));
    }
    MetaMessages.Message message = MetaMessages.messageOf(call);
    if (now == Weather.ACCOUNT) {
      after(100, () -> postStatus.accept(message.failure(131042, "Payment issue")));
    } else if (takes(now)) {
      // Meta fetches a file first, so a text that followed at once would overtake it.
      boolean isFile = message.body().has("image");
      if (!isFile) {
        delivered.add(token);
      }
      after(
          isFile ? 500 : 30,
          () -> {
            if (isFile) {
              delivered.add(token);
            }
            postStatus.accept(message.status(pick("sent", "delivered")));
          });
    }
    return orLost(now, Reply.json(200, "{'messages':[{'id':'" + message.id() + "'}]}"));
  }

  private Reply answerAsTelegram(StandIn.Call call) {
    String token = tokenIn(call);
    Weather now = meet("telegram", token);
    if (token != null && takes(now)) {
      delivered.add(token);
    }
    return switch (now) {
      case OUTAGE -> TelegramStandIn.error(503, "Service Unavailable");
      case ACCOUNT -> TelegramStandIn.error(401, "Unauthorized");
      case THROTTLE -> TelegramStandIn.error(429, "Too Many Requests", "'retry_after':1");
      case BARE_5XX -> pick(orLost(now, null), TelegramStandIn.error(pick(500, 502), "restart"));
      default ->
          orLost(now, TelegramStandIn.ok("{'message_id':" + messageIds.incrementAndGet() + "}"));
    };
  }

  private String answerAsMailServer(String mail) {
    String token = tokenIn(mail);
    Weather now = meet("email", token);
    if (takes(now)) {
      delivered.add(token);
    }
    return switch (now) {
      case CALM -> "250 Ok";
      case OUTAGE -> "421 4.3.2 Shutting down";
      case ACCOUNT -> pick("550 5.4.5 Daily limit", "554 5.2.0 SubmissionQuotaExceededException");
      case THROTTLE -> "432 4.3.2 Concurrent connections limit exceeded";
      case BARE_5XX, CUT -> SmtpStandIn.HANG_UP;
    };
  }

  /** A call takes a while, so that a kill finds some in flight. */
  private Weather meet(String channel, String token) {
    LockSupport.parkNanos(Duration.ofMillis(20 + random.nextInt(60)).toNanos());
    Weather now = weather.get(channel);
    if (token != null) {
      lastMet.put(token, now);
    }
    // A probe can meet a fault, but only a message shows that the profile has resumed.
    if (token != null || now != Weather.CALM) {
      calls.merge(channel + now, 1L, Long::sum);
    }
    return now;
  }

  private boolean takes(Weather now) {
    return now == Weather.CALM
        || ((now == Weather.BARE_5XX || now == Weather.CUT) && random.nextBoolean());
  }

  private Reply orLost(Weather now, Reply answer) {
    return switch (now) {
      case BARE_5XX -> Reply.bytes(pick(500, 502, 503, 504), "text/html", "Oops".getBytes(UTF_8));
      case CUT -> Reply.hangUp();
      default -> answer;
    };
  }

  private void after(int millis, Runnable task) {
    pending.incrementAndGet();
    // A task that fails stays pending, and so fails the run.
    Runnable counted =
        () -> {
          task.run();
          pending.decrementAndGet();
        };
    Future<?> unused = later.schedule(counted, millis + random.nextInt(100), TimeUnit.MILLISECONDS);
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static String tokenIn(StandIn.Call call) {
    return tokenIn(new String(call.body(), UTF_8));
  }

  private static String tokenIn(String text) {
    Matcher token = TOKEN.matcher(text);
    return token.find() ? token.group() : null;
  }

  @Override
  public void close() throws IOException {
    later.shutdownNow();
    meta.close();
    telegram.close();
    relay.close();
  }
}
