package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static dev.switchboard.harness.SendingNumber.template;
import static dev.switchboard.harness.SendingNumber.text;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Wait;
import java.time.Instant;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Side by side, because each waits out a real pause. */
@Execution(ExecutionMode.CONCURRENT)
class PauseIT {
  private static final StandIn.Reply BARE_502 =
      StandIn.Reply.bytes(502, "text/html", "<h1>Bad Gateway</h1>".getBytes(UTF_8));

  private final SendingNumber wa = SendingNumber.create().withOpenWindows(ANN, BOB);

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void anOutagePausesTheProfileHoweverOftenTheMessageIsRefused() {
    wa.meta().refuse(ANN, 131057);
    Notified waiting = wa.send(ANN, text("later"));
    awaitSending("/fault", "provider");
    for (int calls = 2; calls <= 8; calls++) {
      awaitCallsSkippingPauses(calls);
    }
    assertThat(waiting.status()).isEqualTo("queued");

    wa.meta().allow(ANN);
    awaitCallsSkippingPauses(wa.meta().calls("/messages").size() + 1);
    waiting.await("accepted");
    awaitSending("/state", "ready");
    assertThat(wa.sentTexts()).containsExactly("later");
  }

  @Test
  void aBare502IsUnknownAndNothingIsSentUntilAHarmlessCallSucceeds() {
    wa.meta().once("/messages", BARE_502);
    wa.meta().once(wa.number().numberId(), BARE_502);
    Notified lost = wa.send(ANN, text("maybe"));
    wa.deliver(ANN, text("next"));

    assertThat(lost.published()).containsExactly("unknown");
    assertThat(wa.meta().calls(""))
        .extracting(StandIn.Call::method)
        .containsExactly("POST", "GET", "GET", "POST");
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 502})
  void telegramsServerErrorIsUnknownAndTheBotResumesWithNothingQueued(int code) {
    try (TelegramMessages telegram = new TelegramMessages()) {
      TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));
      telegram.once("/send", TelegramStandIn.error(code, "restart"));
      String fields = "'bot_name':'" + bot.name() + "','message_type':'text','text':'maybe'";
      Notified.send(HTTP, Notified.request("telegram", "1001", fields)).await("unknown");

      Wait.until("the bot", () -> HTTP.get(bot.profile()).at("/sending/state").equals("ready"));
      assertThat(telegram.calls("/getMe")).hasSize(1);
      assertThat(telegram.calls("/send")).hasSize(1);
      bot.delete();
    }
  }

  @Test
  void afterAFaultInAStatusOnlyTheOldestMessageIsTriedUntilAStatusSaysSent() {
    Notified first = wa.send(ANN, text("first"));
    wa.report(wa.meta().await(1).get(0).failure(131042, "Payment issue"));
    awaitSending("/waits_for", "status");
    Notified oldest = wa.send(BOB, text("oldest"));
    wa.send(people(20), template("offer"), "'priority':3");

    for (int call = 2; call <= 3; call++) {
      awaitCallsSkippingPauses(call);
      wa.report(wa.meta().await(call).get(call - 1).failure(131042, "Payment issue"));
    }
    awaitCallsSkippingPauses(4);
    oldest.await("accepted");
    assertThat(wa.sentTexts()).containsExactly("first", "oldest", "oldest", "oldest");
    assertThat(sending("/state")).isEqualTo("failing");

    wa.report(wa.meta().messages().get(3).status("sent"));
    wa.meta().await(24);
    assertThat(first.published()).containsExactly("failed");
    assertThat(oldest.published()).containsExactly("sent");
    assertThat(sending("/state")).isEqualTo("ready");
  }

  @Test
  void theApiThePageAndTheMetricsSayWhyAndUntilWhen() {
    wa.meta()
        .once(
            "/messages",
            exchange -> {
              exchange.getResponseHeaders().set("Retry-After", "3600");
              MetaStandIn.error(400, 131042, "Payment issue").send(exchange);
            });
    wa.send(ANN, text("kept")).awaitRetry();

    Instant until = Instant.parse(sending("/paused_until"));
    assertThat(until).isEqualTo(Instant.parse(sending("/paused_since")).plusSeconds(3_600));
    assertThat(sending("/fault")).isEqualTo("account");
    assertThat(sending("/last_error")).isEqualTo("Payment issue (131042)");
    assertThat(
            Operator.of(Shared.NODE)
                .page("/console" + wa.number().profile())
                .select(".notice.bad")
                .html())
        .contains("paused until", until.toString().substring(0, 19), "account", "Payment issue");
    String series =
        "switchboard_sending_paused_until_seconds{channel=\"whatsapp\",code=\"131042\","
            + "fault=\"account\",profile=\""
            + wa.number().name()
            + "\"";
    Wait.until("the metric", () -> HTTP.metrics().text().contains(series));
    assertThat(HTTP.metric(series)).isEqualTo((double) until.getEpochSecond());
  }

  @Test
  void aServerErrorForThreePeopleInARowIsAnOutage() {
    for (int call = 0; call < 3; call++) {
      wa.meta().once("/messages", MetaStandIn.error(500, 131000, "Something went wrong"));
    }
    wa.send(people(3), template("offer"));

    wa.meta().await(3);
    assertThat(sending("/last_error")).contains("131000");
  }

  @Test
  void aMessageThatAloneMeetsTheFaultDoesNotKeepTheOthersWaiting() {
    wa.meta().refuse(ANN, 2);
    Notified stuck = wa.send(ANN, text("stuck"));
    awaitSending("/fault", "provider");
    awaitCallsSkippingPauses(5);
    Notified other = wa.send(BOB, text("other"));
    change("failing_since = failing_since - interval '3 minutes'");

    Wait.until(
        "the other message",
        () -> {
          skipPause();
          return other.status().equals("accepted");
        });
    Wait.until("a wait of its own", () -> stuck.read().json().has("next_attempt_at"));
    assertThat(sending("/state")).isEqualTo("ready");
  }

  @Test
  void aDayOfOutageFailsOnlyTheMessagesThatHaveWaitedThatLong() {
    wa.number().save("'api_base_url':'http://127.0.0.1:" + FreePort.next() + "'");
    Notified old = wa.send(ANN, text("old"));
    old.awaitRetry();
    Notified fresh = wa.send(BOB, text("fresh"));
    Shared.NODE
        .postgres()
        .execute(
            """
            with aged as (
              update notification set due_at = due_at - interval '25 hours',
                progress = regexp_replace(progress, '"at":"[^"]*"', '"at":"2020-01-01T00:00:00.000Z"', 'g')
              where id = '%s' returning conversation_id, due_at)
            update conversation set send_due_at = due_at from aged where id = conversation_id
            """
                .formatted(old.id()));
    change("failing_since = failing_since - interval '25 hours'");

    assertThat(old.await("failed").at("/error/title")).contains("24 hours", "no connection");
    assertThat(fresh.status()).isEqualTo("queued");
  }

  private static String people(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "'" + (27850000000L + i) + "'")
        .collect(Collectors.joining(",", "[", "]"));
  }

  private String sending(String pointer) {
    return HTTP.get(wa.number().profile()).at("/sending" + pointer);
  }

  private void awaitSending(String pointer, String value) {
    Wait.until(pointer + " to be " + value, () -> sending(pointer).equals(value));
  }

  private void awaitCallsSkippingPauses(int count) {
    Wait.until(
        count + " calls",
        () -> {
          if (wa.meta().calls("/messages").size() >= count || sending("/state").equals("ready")) {
            return true;
          }
          skipPause();
          return false;
        });
  }

  /** Brings the next check forward, unless one is under way. */
  private void skipPause() {
    change("paused_until = case when checking or strikes = 0 then paused_until else now() end");
  }

  private void change(String columns) {
    Shared.NODE
        .postgres()
        .execute(
            "update send_rate set " + columns + " where profile = '" + wa.number().name() + "'");
  }
}
