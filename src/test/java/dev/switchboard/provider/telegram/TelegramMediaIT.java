package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Updates.ANN;
import static dev.switchboard.harness.Updates.message;
import static dev.switchboard.harness.Updates.numbered;
import static dev.switchboard.harness.Updates.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.StandIn.Reply;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Uploads;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TelegramMediaIT {
  private static final byte[] BYTES = Uploads.noise(700_000);

  private final TelegramStandIn telegram = new TelegramStandIn();
  private final TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));

  @AfterEach
  void close() {
    assertThat(bot.events().toString() + Shared.NODE.output()).doesNotContain(telegram.token);
    bot.delete();
    telegram.close();
  }

  /** Gives the fileuuid. */
  private String receive(String chat, String members) {
    bot.receive(message(chat, members));
    return bot.log("").at("/0/message/attachments/0/fileuuid").asText();
  }

  private String document(String chat, String fileId) {
    telegram.addFile(fileId, BYTES);
    return receive(chat, "'document':{'file_id':'" + fileId + "'}");
  }

  private static void assertFetched(String fileuuid) {
    assertThat(Uploads.await(HTTP, fileuuid).expect(200).response().body()).isEqualTo(BYTES);
  }

  @Test
  void aSlowDownloadHoldsUpNeitherTheAnswerNorTheConversation() {
    telegram.addFile("large.jpg", BYTES);
    StandIn.Hold slow = telegram.hold("/file/");
    String update =
        numbered(
            message(
                ANN,
                "'photo':[{'file_id':'large.jpg','width':1280,'height':960},{'file_id':'small.jpg','width':90,'height':67}]"));

    bot.post(update).expectReceipt(1, 0, 0);
    bot.post(update).expectReceipt(0, 1, 0);
    bot.receive(text(ANN, "Did you get it?"));
    telegram.awaitCalls("/file/", 1);

    assertThat(bot.events()).hasSize(2);
    String file = bot.events().get(0).at("/message/attachments/0/fileuuid");
    Http.Answer early = HTTP.get("/files/" + file).expect(503);
    assertThat(early.header("Retry-After")).isNotNull();
    assertThat(early.text()).contains("pending");
    slow.release();
    assertFetched(file);
    assertThat(HTTP.get("/files/" + file).header("Content-Type")).isEqualTo("image/jpeg");
    assertThat(telegram.calls("getFile")).hasSize(1);
  }

  @Test
  void passingFaultsAreTriedAgainAndHalfAFileIsNeverServed() {
    telegram.once("getFile", TelegramStandIn.error(429, "Too Many Requests", "'retry_after':1"));
    telegram.once("files/broken", Reply.cutShort(BYTES.length, 300_000));
    telegram.once("files/expired", TelegramStandIn.error(404, "Not Found"));
    telegram.once("files/busy", Reply.bytes(502, "text/html", new byte[1]));

    List<String> files =
        Stream.of("throttled", "broken", "expired", "busy").map(id -> document(ANN, id)).toList();

    files.forEach(TelegramMediaIT::assertFetched);
    assertThat(telegram.calls("getFile")).hasSize(8);
  }

  @Test
  void aFileThatIsUnavailableForNowIsFetchedAgainAndAnInvalidIdIsNot() {
    telegram.once(
        "getFile",
        TelegramStandIn.error(
            400, "Bad Request: wrong file_id or the file is temporarily unavailable"));
    assertFetched(document(ANN, "delayed"));

    String invalid = receive(ANN, "'document':{'file_id':'unknown'}");
    assertThat(Uploads.await(HTTP, invalid).expect(410).text()).contains("invalid file_id");
    assertThat(telegram.calls("getFile")).hasSize(3);
  }

  @Test
  void aFileThatIsTooBigFailsOnceWithTheReason() {
    telegram.addFile("film", new byte[(20 << 20) + 1]);
    String film = receive(ANN, "'video':{'file_id':'film'}");
    telegram.once("files/endless", Reply.cutShort(101L << 20, 1));
    String endless = document(ANN, "endless");

    assertThat(Uploads.await(HTTP, film).expect(410).text()).contains("file is too big");
    assertThat(Uploads.await(HTTP, endless).expect(410).text()).contains("SWITCHBOARD_LIMITS_FILE");
    assertThat(telegram.calls("getFile")).hasSize(2);
  }

  @Test
  void aFileThatFailedForWantOfATokenCanBeFetchedLater() {
    bot.save("'bot_token':null,'api_base_url':'" + telegram.url() + "'");
    String file = document(ANN, "later");
    assertThat(Uploads.await(HTTP, file).expect(410).text()).contains("no bot_token");
    assertThat(telegram.calls("")).isEmpty();

    bot.save(TelegramBot.at(telegram));
    HTTP.post("/files/" + file + "/retry", "").expect(202);
    assertFetched(file);
    HTTP.post("/files/" + file + "/retry", "").expect(409);
  }

  @Test
  void noAnswerLeadsTheTokenElsewhere() {
    try (TelegramStandIn elsewhere = new TelegramStandIn()) {
      telegram.once(
          "files/moved", Reply.redirect(elsewhere.url() + "/file/bot" + telegram.token + "/x"));
      assertThat(Uploads.await(HTTP, document(ANN, "moved")).expect(410).text())
          .contains("provider's hosts")
          .doesNotContain(telegram.token);

      for (String path : List.of("../../getMe", "/var/lib/file", elsewhere.url() + "/x")) {
        telegram.once("getFile", TelegramStandIn.ok("{'file_path':'" + path + "'}"));
        assertThat(Uploads.await(HTTP, document(ANN, "odd")).expect(410).text())
            .contains("file_path");
      }
      assertThat(elsewhere.calls("")).isEmpty();
    }
  }

  @Test
  void aSendersNameAndTypeAddNoHeader() {
    telegram.addFile("named", BYTES);
    String file =
        receive(
            ANN,
            "'document':{'file_id':'named','file_name':'..\\\\a\\r"
                + "\\n"
                + "Set-Cookie: x\\u202Efdp.exe','mime_type':'image/png\\r"
                + "\\n"
                + "Set-Cookie: y'}");

    Http.Answer download = Uploads.await(HTTP, file).expect(200);
    assertThat(download.header("Set-Cookie")).isNull();
    assertThat(download.header("Content-Type")).isEqualTo("application/octet-stream");
    assertThat(download.header("Content-Disposition"))
        .contains("\"__a__Set-Cookie_ x_fdp.exe\"")
        .doesNotContain("%0A", "%5C", "%E2%80%AE");
  }

  @Test
  void erasingAConversationErasesItsFilesAndThoseOfWhatItAbsorbed() {
    String own = document("-41", "own");
    String absorbed = document("-10041", "absorbed");
    String anothers = document(ANN, "anothers");
    Stream.of(own, absorbed, anothers).forEach(TelegramMediaIT::assertFetched);
    bot.receive(message("-41", "'migrate_to_chat_id':-10041"));
    StandIn.Hold slow = telegram.hold("files/underway");
    String underway = document("-10041", "underway");
    telegram.awaitCalls("files/underway", 1);

    HTTP.delete(bot.conversation("-41")).expect(204);
    slow.release();
    assertFetched(document(ANN, "afterwards"));

    for (String file : List.of(own, absorbed, underway)) {
      HTTP.get("/files/" + file).expect(404);
      assertThat(
              Shared.NODE
                  .postgres()
                  .column("select position from file_chunk where file_id = '" + file + "'"))
          .isEmpty();
    }
    assertFetched(anothers);
  }
}
