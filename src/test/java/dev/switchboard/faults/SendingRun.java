package dev.switchboard.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.faults.SendingChecker.Sent;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.concurrent.Threads;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One seed of the fault suite's sending half. Stubs write to people on every channel, while each
 * provider goes through every {@link Weather} in an order of its own and two nodes are killed.
 */
final class SendingRun implements AutoCloseable {
  private static final int PEOPLE_PER_CHANNEL = 6;

  private final Cluster cluster;
  private final Caller caller;
  private final Random random;
  private final String profile;
  private final WhatsAppNumber number;
  private final FaultyProviders providers;
  private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("sending"));
  private final Queue<Queued> queued = new ConcurrentLinkedQueue<>();
  private final List<Instant> kills = new CopyOnWriteArrayList<>();
  private volatile boolean stopping;

  private record Queued(String id, String token, String conversation, int number) {}

  SendingRun(Cluster cluster, long seed) throws IOException {
    this.cluster = cluster;
    this.caller = new Caller(cluster.doors());
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.profile = "sending-" + seed;
    this.number = new WhatsAppNumber(cluster.doors().get(0), null, profile, profile, "secret");
    this.providers = new FaultyProviders(new Random(random.nextLong()), this::postStatus);
  }

  /** Runs the seed, fails on any violation, and returns its figures. */
  Map<String, Long> run() throws Exception {
    createProfiles();
    List<Future<?>> stubs = new ArrayList<>();
    List<Future<?>> faults = new ArrayList<>();
    for (String channel : FaultyProviders.CHANNELS) {
      for (int person = 0; person < PEOPLE_PER_CHANNEL; person++) {
        int index = person;
        stubs.add(start(own -> write(channel, index, own)));
      }
      faults.add(start(own -> changeWeather(channel, own)));
    }
    faults.add(start(this::killTwice));
    for (Future<?> fault : faults) {
      fault.get();
    }
    stopping = true;
    for (Future<?> stub : stubs) {
      stub.get();
    }
    Wait.withTimeout()
        .pollInterval(Duration.ofMillis(200))
        .alias("every notification to end")
        .until(
            () ->
                providers.isIdle()
                    && stored().values().stream()
                        .noneMatch(row -> row.get(1).matches("queued|accepted")));
    return check();
  }

  private void createProfiles() {
    Http http = number.http();
    String rate = "'messages_per_second':200";
    number.save(providers.meta.fields(), rate);
    new TelegramBot(http, null, profile).save(TelegramBot.at(providers.telegram), rate);
    String smtp = "'smtp':{'host':'127.0.0.1','security':'none','port':" + providers.relay.port();
    http.put(
            "/profiles/email/" + profile,
            "{'address':'help@shop.example'," + rate + "," + smtp + "}}")
        .expect(201);
    IntStream.range(0, PEOPLE_PER_CHANNEL)
        .forEach(person -> number.receive(Meta.text(phone(person), "Hi")));
  }

  private void write(String channel, int person, Random own) throws InterruptedException {
    String thread = "";
    for (int count = 1; !stopping; count++) {
      String token = "msg" + channel + person + "n" + count;
      String body = Http.json(request(channel, person, token, thread, own));
      JsonNode receipt =
          caller
              .insist(
                  own,
                  node ->
                      node.api("/notifications")
                          .header("Content-Type", "application/json")
                          .header("Idempotency-Key", profile + token)
                          .POST(HttpRequest.BodyPublishers.ofString(body)))
              .json()
              .at("/notifications/0");
      thread = ",'stubsession':{'sessionuuid':'" + receipt.path("sessionuuid").asText() + "'}";
      queued.add(new Queued(receipt.path("id").asText(), token, channel + person, count));
      // Most messages come alone, and some in bursts, whose order is the harder to keep.
      Thread.sleep(own.nextInt(3) == 0 ? 0 : own.nextInt(2_500));
    }
  }

  private String request(String channel, int person, String token, String thread, Random own) {
    if (channel.equals("telegram")) {
      String fields = "'bot_name':'%s','message_type':'text','text':'%s'".formatted(profile, token);
      return Notified.request("telegram", "100" + person, fields);
    }
    if (channel.equals("email")) {
      String fields =
          "'mailbox_name':'%s','subject':'Order','message':'%s'".formatted(profile, token);
      return Notified.request("email", "p" + person + "@example.com", fields + thread);
    }
    String image =
        "'message_type':'media','params':{'media':{'files':[{'url':'https://files.example/%s.jpg'}]}}"
            .formatted(token);
    String content = own.nextInt(10) == 0 ? image : SendingNumber.text(token);
    return Notified.request(
        "meta_whatsapp", phone(person), "'whatsapp_profile_name':'" + profile + "'," + content);
  }

  private void changeWeather(String channel, Random own) throws InterruptedException {
    List<Weather> faults = new ArrayList<>(EnumSet.complementOf(EnumSet.of(Weather.CALM)));
    Collections.shuffle(faults, own);
    for (Weather fault : faults) {
      // Each fault meets a profile that has resumed, and has sent something since.
      awaitMessage(channel, Weather.CALM);
      Thread.sleep(own.nextInt(700));
      providers.set(channel, fault);
      awaitMessage(channel, fault);
      Thread.sleep(own.nextInt(2_000));
      providers.set(channel, Weather.CALM);
    }
  }

  private void awaitMessage(String channel, Weather weather) {
    long before = providers.callsThatMet(channel, weather);
    Wait.until(
        "a call on " + channel + " to meet " + weather,
        () -> providers.callsThatMet(channel, weather) > before);
  }

  private void killTwice(Random own) throws Exception {
    for (int kill = 0; kill < 2; kill++) {
      Thread.sleep(1_000 + own.nextInt(3_000));
      awaitMessage(FaultyProviders.CHANNELS.get(own.nextInt(3)), Weather.CALM);
      cluster.killNode(own, () -> kills.add(Instant.now()));
    }
  }

  private void postStatus(String status) {
    byte[] body = number.bodyWith(Meta.list("statuses", status));
    caller.insist(
        random, node -> new WhatsAppNumber(node, null, profile, profile, "secret").request(body));
  }

  /** Returns the id, the status and the time of the last call of each notification, by its id. */
  private Map<String, List<String>> stored() {
    return cluster
        .postgres()
        .column(
            "select concat_ws(' ', id, status, coalesce(progress::json #>> '{parts,0,called,time}',"
                + " '1970-01-01T00:00:00Z')) from notification where terms like '%\""
                + profile
                + "\"%'")
        .stream()
        .map(row -> List.of(row.split(" ")))
        .collect(Collectors.toMap(row -> row.get(0), row -> row));
  }

  private Map<String, Long> check() {
    Map<String, List<String>> stored = stored();
    assertThat(stored).hasSize(queued.size());
    List<Sent> sent =
        queued.stream()
            .map(
                one ->
                    new Sent(
                        one.token(),
                        one.conversation(),
                        one.number(),
                        stored.get(one.id()).get(1),
                        providers.lastMet.get(one.token()),
                        Instant.parse(stored.get(one.id()).get(2))))
            .toList();
    assertThat(SendingChecker.violations(sent, List.copyOf(providers.delivered), kills)).isEmpty();
    Map<String, Long> figures = new TreeMap<>();
    figures.put("notifications", (long) sent.size());
    figures.put("kills", (long) kills.size());
    for (Sent one : sent) {
      boolean lostAtProvider = one.lastMet() == Weather.BARE_5XX || one.lastMet() == Weather.CUT;
      String fate =
          switch (one.status()) {
            case "unknown" -> lostAtProvider ? "unknown by a provider" : "unknown by a kill";
            case "failed" -> "failed";
            default -> "sent";
          };
      figures.merge(fate, 1L, Long::sum);
    }
    return figures;
  }

  private interface Task {
    void run(Random own) throws Exception;
  }

  private Future<?> start(Task task) {
    Random own = new Random(random.nextLong());
    return threads.submit(
        () -> {
          task.run(own);
          return own;
        });
  }

  private static String phone(int person) {
    return Long.toString(27860000000L + person);
  }

  /** Deletes the profiles first, so that no node calls a closed port. */
  @Override
  public void close() throws IOException {
    stopping = true;
    threads.shutdownNow();
    FaultyProviders.CHANNELS.forEach(
        channel -> number.http().delete("/profiles/" + channel + "/" + profile));
    providers.close();
  }
}
