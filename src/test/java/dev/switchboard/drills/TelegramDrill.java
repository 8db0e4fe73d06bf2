package dev.switchboard.drills;

import static dev.switchboard.harness.Updates.ANN;
import static dev.switchboard.harness.Updates.message;
import static dev.switchboard.harness.Updates.numbered;
import static dev.switchboard.harness.Updates.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Servers;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Polling and files in a cluster whose nodes and database fail. */
class TelegramDrill {
  private static final int FILE_LIMIT = 1 << 20;

  private static Servers servers;
  private static Node node;
  private static Consumed kafka;

  @BeforeAll
  static void start() {
    servers = new Servers(Node.QUICK_START);
    node = launch();
    kafka = new Consumed(node);
  }

  @AfterAll
  static void stop() throws IOException {
    kafka.close();
    node.close();
    servers.close();
  }

  private static Node launch() {
    Map<String, String> settings = servers.settings();
    settings.put("SWITCHBOARD_LIMITS_FILE", "1M");
    settings.put("SWITCHBOARD_FILES_LINK_LIFETIME", "1s");
    return Scratch.closeAtExit(Node.launch(Scratch.folder(), settings)).ready();
  }

  private static List<String> texts(TelegramBot bot) {
    return bot.events().stream().map(event -> event.at("/message/text")).toList();
  }

  @Test
  void oneNodePollsAndAnotherTakesOverItsBotAndItsDownloadWhenItDies() {
    try (TelegramStandIn telegram = new TelegramStandIn()) {
      new TelegramBot(node.http(), kafka, "takeover")
          .save(TelegramBot.at(telegram), "'polling':true");
      telegram.addFile("scan", Uploads.noise(1_000));
      StandIn.Hold slow = telegram.hold("/file/");
      telegram.queue(message(ANN, "'caption':'One','document':{'file_id':'scan'}"));
      telegram.awaitCalls("/file/", 1);
      Node first = node;
      node = launch();
      TelegramBot bot = new TelegramBot(node.http(), kafka, "takeover");
      telegram.queue(text(ANN, "Two"));
      telegram.awaitConfirmed();
      assertThat(bot.awaitReader("polling").json().at("/reader/last_error").isNull())
          .as("no conflict of two pollers")
          .isTrue();

      first.kill();
      slow.release();
      telegram.queue(text(ANN, "Three"));
      telegram.awaitConfirmed();

      assertThat(texts(bot).stream().distinct()).containsExactly("One", "Two", "Three");
      assertThat(bot.log("")).hasSize(3);
      // End the dead node's claim on the download now, instead of waiting for it to expire.
      servers.postgres().execute("update file set fetch_at = now() where fetch_at is not null");
      String file = bot.events().get(0).at("/message/attachments/0/fileuuid");
      assertThat(Uploads.await(node.http(), file).expect(200).response().body())
          .isEqualTo(Uploads.noise(1_000));
      bot.delete();
    }
  }

  @Test
  void whilePostgresIsAwayTelegramKeepsTheUpdates() throws IOException {
    try (TelegramStandIn telegram = new TelegramStandIn()) {
      TelegramBot bot =
          new TelegramBot(node.http(), kafka, "outage")
              .save(TelegramBot.at(telegram), "'polling':true");
      telegram.awaitCalls("getUpdates", 2);

      servers.stopPostgres();
      try {
        telegram.queue(text(ANN, "One"), text(ANN, "Two"));
        bot.post(numbered(text(ANN, "By webhook"))).expect(503);
        assertThat(telegram.unconfirmed()).isEqualTo(2);
      } finally {
        servers.startPostgres();
      }

      telegram.awaitConfirmed();
      assertThat(texts(bot)).containsExactly("One", "Two");
      bot.delete();
    }
  }

  @Test
  void theLimitOnFilesAndTheLifetimeOfLinksAreSettings() {
    Http http = node.http();
    String file =
        Uploads.upload(http, "a", "text/plain", new byte[FILE_LIMIT]).expect(201).at("/fileuuid");
    byte[] tooLarge = Uploads.form("file", "a", "text/plain", new byte[FILE_LIMIT + 1]);
    assertThat(
            Uploads.post(
                    http,
                    HttpRequest.BodyPublishers.ofInputStream(
                        () -> new ByteArrayInputStream(tooLarge)))
                .expect(413)
                .text())
        .contains("SWITCHBOARD_LIMITS_FILE");
    Uploads.upload(http, "a", "text/plain", new byte[8 * FILE_LIMIT]).expect(413);
    Wait.until(
        "no remains",
        () ->
            servers
                .postgres()
                .column("select id from file where discard_at is not null")
                .isEmpty());

    String link = URI.create(http.post("/files/" + file + "/link", "").at("/url")).getPath();
    Wait.until("the link to expire", () -> Http.send(http.anonymous(link)).status() == 410);
  }
}
