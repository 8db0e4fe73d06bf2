package dev.switchboard.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import dev.switchboard.platform.concurrent.Workers;
import dev.switchboard.platform.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A full send queue in front of a stand-in for Meta that answers in 100 ms. */
final class Sending implements AutoCloseable {
  private static final String PROFILE = "/profiles/whatsapp/sender";
  private static final int QUEUED = 100_000;
  private static final int PER_REQUEST = 5_000;
  private static final int WEBHOOKS_PER_SECOND = 300;

  private final Rig rig;
  private final HttpServer meta;
  private final Workers answers = new Workers("slow-meta", 1);
  private final AtomicLong calls = new AtomicLong();
  private int people;

  Sending(Rig rig) throws IOException {
    this.rig = rig;
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setProperty("sun.net.httpserver.maxIdleConnections", "1000");
    meta = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1_000);
    meta.createContext(
        "/",
        exchange -> {
          String to =
              Json.read(new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                  .path("to")
                  .asText()
                  .substring(1);
          String answer =
              "{'contacts':[{'wa_id':'"
                  + to
                  + "'}],'messages':[{'id':'wamid.sent"
                  + calls.incrementAndGet()
                  + "'}]}";
          answers.after(
              Duration.ofMillis(100),
              () -> {
                try (exchange) {
                  StandIn.Reply.json(200, answer).send(exchange);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
        });
    meta.start();
  }

  void measure(Workload webhooks) throws IOException {
    Rig.report(
        "webhooks with nothing to send",
        rig.run(webhooks, 1, Rig.CONNECTIONS, WEBHOOKS_PER_SECOND, Rig.RUN));
    setRate(1_000);
    fill();
    rig.run(webhooks, 1, Rig.CONNECTIONS, WEBHOOKS_PER_SECOND, Rig.RUN.multipliedBy(2));
    for (int rate : List.of(80, 1_000)) {
      setRate(rate);
      fill();
      long before = calls.get();
      long start = System.nanoTime();
      Rig.Run meanwhile =
          rig.run(webhooks, 1, Rig.CONNECTIONS, WEBHOOKS_PER_SECOND, Rig.RUN.multipliedBy(2));
      System.out.printf(
          Locale.ROOT,
          "%-44s %,7.1f sends/s%n",
          "a profile set to " + rate + " a second",
          (calls.get() - before) * 1e9 / (System.nanoTime() - start));
      Rig.report("   webhooks meanwhile", meanwhile);
    }
    assertThat(rig.servers.postgres().column("select distinct status from notification"))
        .containsExactlyInAnyOrder("queued", "accepted");
  }

  private void setRate(int perSecond) {
    Http.Answer saved =
        rig.node
            .http()
            .put(
                PROFILE,
                "{'phone_number_id':'2','app_secret':'s','verify_token':'v','access_token':'t','api_base_url':'http://127.0.0.1:%d','messages_per_second':%d}"
                    .formatted(meta.getAddress().getPort(), perSecond));
    assertThat(saved.status()).isIn(200, 201);
  }

  /** Queues notifications through the API, each to a different person. */
  private void fill() {
    while (people - calls.get() < QUEUED) {
      String to =
          IntStream.range(people, people + PER_REQUEST)
              .mapToObj(i -> "'" + (447_000_000_000L + i) + "'")
              .collect(Collectors.joining(",", "[", "]"));
      people += PER_REQUEST;
      String fields =
          "'whatsapp_profile_name':'sender',"
              + SendingNumber.template("offer")
              + ",'stubsession':{'set_new_with_timeout_hours':24}";
      rig.node
          .http()
          .post("/notifications", Notified.request("meta_whatsapp", to, fields))
          .expect(202);
    }
  }

  @Override
  public void close() {
    rig.servers.postgres().execute("delete from send_rate");
    meta.stop(1);
    answers.stop(Duration.ZERO);
  }
}
