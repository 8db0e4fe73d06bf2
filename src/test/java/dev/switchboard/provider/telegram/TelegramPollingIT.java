package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Updates.ANN;
import static dev.switchboard.harness.Updates.numbered;
import static dev.switchboard.harness.Updates.tap;
import static dev.switchboard.harness.Updates.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn.Reply;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramStandIn;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TelegramPollingIT {
  private final TelegramStandIn telegram = new TelegramStandIn();
  private final TelegramBot bot = TelegramBot.create();

  @AfterEach
  void close() {
    bot.delete();
    telegram.close();
    assertThat(Shared.NODE.output()).doesNotContain(telegram.token);
  }

  private void poll(String... fields) {
    bot.save(
        String.join(
            ",",
            Stream.concat(Stream.of(TelegramBot.at(telegram), "'polling':true"), Stream.of(fields))
                .toList()));
  }

  private List<String> texts() {
    return bot.events().stream().map(event -> event.at("/message/text")).toList();
  }

  @Test
  void aBacklogArrivesInOrderAndNothingIsConfirmedBeforeItIsStored() throws SQLException {
    List<String> words = IntStream.rangeClosed(1, 250).mapToObj(n -> "Message " + n).toList();
    telegram.queue(words.stream().map(each -> text(ANN, each)).toArray(String[]::new));
    List<Long> confirmedEarly = new CopyOnWriteArrayList<>();
    telegram.onConfirm(
        id -> {
          if (id % 50 == 0
              && HTTP.get(bot.conversation(ANN)).json().path("sequence").asLong() < id) {
            confirmedEarly.add(id);
          }
        });
    bot.stubSession(ANN, "ORDER");

    try (Connection other = Shared.NODE.postgres().connect();
        Statement statement = other.createStatement()) {
      other.setAutoCommit(false);
      statement.execute("select from conversation where profile = '" + bot.name() + "' for update");
      poll();
      telegram.awaitCalls("getUpdates", 1);
      // A whole trip through the intake and Kafka, which the locked batch cannot make.
      bot.receive(text("5550002", "Passing by"));
      assertThat(texts()).containsExactly("Passing by");
      assertThat(telegram.unconfirmed()).isEqualTo(250);
    }

    telegram.awaitConfirmed();
    assertThat(confirmedEarly).isEmpty();
    assertThat(bot.actions()).extracting(action -> action.at("/message")).isEqualTo(words);
    assertThat(telegram.awaitCalls("getUpdates", 5))
        .extracting(
            call -> call.json().path("offset").asLong(),
            call -> call.json().path("timeout").asInt() > 0)
        .containsExactly(
            tuple(0L, false),
            tuple(101L, false),
            tuple(201L, false),
            tuple(251L, false),
            tuple(0L, true));
  }

  @Test
  void itFollowsIdsThatStartAgainLowerAndPassesAnUpdateThatCannotBeRead() {
    telegram.countFrom(880_000_000);
    telegram.queue(text(ANN, "High"));
    poll();
    telegram.awaitConfirmed();

    telegram.countFrom(4_200);
    telegram.queue(
        "'message':{'text':'No chat'}",
        text("6123456789", "Wide"),
        tap("polled", "x", "'inline_message_id':'i'"),
        text(ANN, "Low"),
        "'message':" + "[".repeat(300) + "]".repeat(300));
    telegram.awaitConfirmed();

    assertThat(texts()).containsExactlyInAnyOrder("High", "Wide", "", "Low");
    assertThat(bot.log("&parked=true")).hasSize(2);
    assertThat(telegram.awaitCalls("answerCallbackQuery", 1)).hasSize(1);
  }

  @Test
  void aChangedProfileTakesEffectAndWhatWasStoredButNotConfirmedIsNotRepeated() {
    telegram.queue(text(ANN, "/once"));
    telegram.once("getUpdates", TelegramStandIn.ok("[" + numbered(1, text(ANN, "/once")) + "]"));
    telegram.once(
        "getUpdates", TelegramStandIn.error(429, "Too Many Requests", "'retry_after':600"));
    poll();
    assertThat(bot.awaitReader("failing").at("/reader/last_error")).contains("429");
    assertThat(telegram.unconfirmed()).isOne();

    poll("'commands':true");
    telegram.awaitConfirmed();
    telegram.queue(text(ANN, "/twice"));
    telegram.awaitConfirmed();

    assertThat(bot.events()).extracting(Published::kind).containsExactly("unsolicited", "command");
  }

  @Test
  void aWebhookInTheWayShowsOnTheProfileUntilItIsRemoved() {
    telegram.setWebhook("https://elsewhere.example/hook");
    telegram.queue(text(ANN, "Kept"));
    poll();

    assertThat(bot.awaitReader("failing").at("/reader/last_error"))
        .contains("webhook is active", "DELETE /api/v1" + bot.profile() + "/webhook");
    assertThat(HTTP.post(bot.profile() + "/webhook", "").expect(409).text()).contains("polling");
    HTTP.delete(bot.profile() + "/webhook").expect(204);

    String shown = bot.awaitReader("polling").text();
    assertThat(texts()).containsExactly("Kept");
    assertThat(shown).doesNotContain(telegram.token);
  }

  @Test
  void oneBotHasOnePollerWhichOutlivesAnOutage() {
    telegram.once("getUpdates", Reply.bytes(502, "text/html", "<h1>Bad Gateway".getBytes(UTF_8)));
    poll();
    TelegramBot twin = TelegramBot.create(TelegramBot.at(telegram), "'polling':true");
    telegram.queue(text(ANN, "Once"));
    telegram.awaitConfirmed();

    assertThat(bot.awaitReader("polling").at("/reader/last_error")).contains("502");
    assertThat(texts()).containsExactly("Once");
    assertThat(twin.events()).isEmpty();
    assertThat(telegram.awaitCalls("getUpdates", 4))
        .extracting(call -> call.json().path("limit").asInt())
        .containsExactly(100, 50, 100, 100);
    twin.delete();
  }
}
