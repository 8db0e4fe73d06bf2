package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Notified.STUB;
import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Shared.KAFKA;
import static dev.switchboard.harness.Updates.ANN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.HeldReplies;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramMessages;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.description.LenientRequests;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TelegramSendingIT {
  private static final String GROUP = "-4001";
  private static final String SUPERGROUP = "-1004001";

  private final TelegramMessages telegram = new TelegramMessages();
  private final TelegramBot bot = TelegramBot.create(TelegramBot.at(telegram));

  @AfterEach
  void close() {
    bot.delete();
    telegram.close();
  }

  @Test
  void answersFindTheStubBySessionNextReplyAndSpecificReply() {
    String uuid = UUID.randomUUID().toString();
    Notified.registerSpecificReply(uuid);
    deliver(
        ANN,
        text("Order?") + ",'stubsession':{'set_new_with_timeout_hours':1}",
        "'stubref':'order'");
    deliver(
        ANN,
        text("Stars?") + ",'stubsession':{'set_nextreply_with_timeout_minutes':1}",
        "'stubref':'survey'");
    TelegramMessages.Message menu =
        deliver(
            ANN,
            "'message_type':'menu','menu':{'body':'Approve?','options':[{'id':'ok','title':'Yes'}]},'stubsession':{'specificreply_uuid':'"
                + uuid
                + "'}");
    bot.receive(
        Updates.reply(ANN, "fine", menu.id()),
        Updates.text(ANN, "five"),
        Updates.text(ANN, "where?"));
    bot.receive(Updates.tap("1", "ok", "'message':" + Updates.stub(ANN, menu.id())));

    assertThat(menu.at("/reply_markup/inline_keyboard/0/0/callback_data")).isEqualTo("ok");
    assertThat(bot.actions())
        .extracting(action -> action.at("/stubref"))
        .containsExactlyInAnyOrder(STUB, STUB, "survey", "order");
    assertThat(bot.actions())
        .filteredOn(action -> action.at("/stubref").equals("survey"))
        .extracting(action -> action.at("/message"))
        .containsExactly("five");
  }

  @Test
  void sentIsPublishedWhenTelegramAccepts() {
    Notified sent = send(ANN, text("Done."));
    sent.await("sent");

    assertThat(sent.published()).containsExactly("sent");
    assertThat(telegram.messages().get(0).at("/text")).isEqualTo("Done\\.");
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {"\"\",**Hi** {{v}}", "MarkdownV2,*Hi* {{v}}", "HTML,<b>Hi</b> {{v}}"})
  @LenientRequests
  void aValueStaysTextInEveryMarkup(String mode, String template) {
    String value = "<i>a_b</i> *c* [d](e) & 1.";

    assertThat(
            deliver(
                    ANN,
                    text(template) + ",'parse_mode':'" + mode + "'",
                    "'data':{'v':'" + value + "'}")
                .shown())
        .isEqualTo("Hi " + value);
  }

  @Test
  void theAuthorsOwnMarkupGoesAsItIsAndIsNotRetriedIfRefused() {
    Notified refused = send(ANN, text("Done.") + ",'parse_mode':'MarkdownV2'");

    assertThat(refused.await("failed").at("/error/title")).contains("must be escaped");
    assertThat(telegram.calls("/send")).hasSize(1);
    assertThat(
            deliver(
                    ANN,
                    "'message_type':'text','text':'~~t','parse_mode':'HTML'",
                    "'data':{'t':'<b>B</b>'}")
                .at("/text"))
        .isEqualTo("<b>B</b>");
  }

  @Test
  void aLongTextAndALongCaptionAreSplitIntoWholeMarkup() {
    String words = "Done. ".repeat(900).strip();
    String file =
        Uploads.upload(HTTP, "note.txt", "text/plain", "the bytes".getBytes(UTF_8)).at("/fileuuid");
    deliver(
        ANN,
        "'message_type':'media','media':{'caption':'**"
            + words
            + "**','files':[{'fileuuid':'"
            + file
            + "'}]}");

    assertThat(telegram.messages())
        .extracting(TelegramMessages.Message::method)
        .containsExactly("sendDocument", "sendMessage", "sendMessage");
    assertThat(telegram.messages().get(0).at("/document")).isEqualTo("the bytes");
    assertThat(
            telegram.messages().stream()
                .map(TelegramMessages.Message::shown)
                .collect(Collectors.joining()))
        .isEqualTo(words);
  }

  @Test
  void anAnswerGoesToTheTopicOfTheLastMessage() {
    bot.receive(
        Updates.message(SUPERGROUP, "'is_topic_message':true,'message_thread_id':7,'text':'here'"));
    assertThat(deliver(SUPERGROUP, text("A")).at("/message_thread_id")).isEqualTo("7");
    assertThat(deliver(SUPERGROUP, text("B") + ",'message_thread_id':'9'").at("/message_thread_id"))
        .isEqualTo("9");

    bot.receive(Updates.text(SUPERGROUP, "in General"));
    assertThat(deliver(SUPERGROUP, text("C")).body().has("message_thread_id")).isFalse();
  }

  @Test
  void aMigratedGroupIsSentToAgainAndKeepsItsSession() {
    bot.specificReply(GROUP, "5", "of-the-old-group");
    telegram.refuse(
        GROUP,
        TelegramStandIn.error(
            400, "Bad Request: group chat was upgraded", "'migrate_to_chat_id':" + SUPERGROUP));
    assertThat(
            deliver(GROUP, text("A") + ",'stubsession':{'set_new_with_timeout_hours':1}")
                .at("/chat_id"))
        .isEqualTo(SUPERGROUP);
    deliver(GROUP, text("B"));
    bot.receive(Updates.reply(SUPERGROUP, "answer", 5));

    assertThat(telegram.calls("/send")).hasSize(3);
    assertThat(bot.actions()).extracting(action -> action.at("/stubref")).containsExactly(STUB);
  }

  @Test
  void retryAfterIsKeptForThatChatAlone() {
    telegram.refuse(GROUP, TelegramStandIn.error(429, "Too Many Requests", "'retry_after':600"));
    Http.Answer waiting = send(GROUP, text("slow")).awaitRetry();
    deliver(ANN, text("quick"));

    assertThat(
            Duration.between(
                Instant.parse(waiting.at("/history/1/at")),
                Instant.parse(waiting.at("/next_attempt_at"))))
        .isCloseTo(Duration.ofMinutes(10), Duration.ofMillis(1));
  }

  @Test
  void aBlockIsFinal() {
    telegram.refuse(ANN, TelegramStandIn.error(403, "Forbidden: bot was blocked by the user"));
    Notified blocked = send(ANN, text("never"));
    blocked.await("failed");

    assertThat(blocked.events(KAFKA))
        .extracting(event -> event.at("/status/error/title"))
        .containsExactly("Forbidden: bot was blocked by the user");
  }

  @Test
  void threePrivateChatsInARowSlowTheBotAndABadTokenShowsOnItsProfile() {
    for (String chat : List.of("1", "2", "3")) {
      telegram.refuse(chat, TelegramStandIn.error(429, "Too Many Requests", "'retry_after':600"));
      send(chat, text("slow")).awaitRetry();
    }
    assertThat(HTTP.get(bot.profile()).at("/sending/paused_until")).isNotEmpty();

    bot.save("'bot_token':'1:revoked-token','api_base_url':'" + telegram.url() + "'");
    send(ANN, text("kept"));
    Wait.until("the pause", () -> HTTP.get(bot.profile()).at("/sending/fault").equals("account"));
    assertThat(HTTP.get(bot.profile()).at("/sending/last_error")).isEqualTo("Unauthorized (401)");
  }

  @Test
  void aReplyThatBeatsTelegramsResponseFindsItsUuid() {
    StandIn.Hold hold = telegram.hold("/send");
    send(ANN, text("Approve?") + ",'stubsession':{'specificreply_uuid':'early'}");
    telegram.awaitCalls("/send", 1);
    CompletableFuture<Http.Answer> reply =
        Http.sendAsync(
            bot.request(
                Http.json(Updates.numbered(Updates.reply(ANN, "yes", 500))).getBytes(UTF_8)));
    HeldReplies.awaitChecks(bot.name(), ANN);
    hold.release();

    reply.join().expectReceipt(1, 0, 0);
    assertThat(bot.routes()).contains("cbh P.specificreplyuuid.early");
  }

  @Test
  void callbackDataPastSixtyFourBytesIsA400() {
    Http.Answer refusal =
        HTTP.post(
                "/notifications",
                request(
                    ANN,
                    "'message_type':'menu','menu':{'body':'B','options':[{'id':'"
                        + "é".repeat(33)
                        + "','title':'T'}]}"))
            .expect(400);

    assertThat(refusal.at("/detail")).contains("platforms.telegram.menu.options[0].id", "64");
  }

  private static String text(String words) {
    return "'message_type':'text','text':'" + words + "'";
  }

  private String request(String to, String fields, String... outer) {
    return Notified.request("telegram", to, "'bot_name':'" + bot.name() + "'," + fields, outer);
  }

  private Notified send(String to, String fields, String... outer) {
    return Notified.send(HTTP, request(to, fields, outer));
  }

  private TelegramMessages.Message deliver(String to, String fields, String... outer) {
    send(to, fields, outer).await("sent");
    return telegram.messages().get(telegram.messages().size() - 1);
  }
}
