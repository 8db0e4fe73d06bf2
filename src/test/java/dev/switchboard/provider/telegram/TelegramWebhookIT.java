package dev.switchboard.provider.telegram;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Updates.ANN;
import static dev.switchboard.harness.Updates.message;
import static dev.switchboard.harness.Updates.numbered;
import static dev.switchboard.harness.Updates.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import dev.switchboard.platform.json.Json;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The webhook's proof, its duplicates and bad input, and the event's shape. */
class TelegramWebhookIT {
  @Test
  void aMessageReachesItsStubInTheShapeOfEveryChannel() {
    TelegramBot bot = TelegramBot.create();
    bot.stubSession(ANN, "ORDER");
    bot.post(numbered(9, Updates.of("message", ANN, 41, "'text':'Grüße 👋'")))
        .expectReceipt(1, 0, 0);

    Published event = bot.onlyEvent();
    assertThat(event.key()).isEqualTo("telegram:" + bot.name() + ":" + ANN);
    assertThat(event.path()).isEqualTo(bot.incoming() + ".stubsession.ORDER");
    assertThat(
            ((ObjectNode) event.message().deepCopy())
                .<ObjectNode>without(List.of("id", "profile", "conversation_id", "received_at"))
                .toString())
        .satisfies(
            rest ->
                assertThat(Json.read(rest))
                    .isEqualTo(
                        Json.read(
                            Http.json(
                                """
                                {'channel':'telegram','peer':'5550001','sequence':1,'from':'5550001','from_name':'Ann Lee','type':'text',
                                 'text':'Grüße 👋','attachments':[],'provider_message_id':'41','sent_at':'2026-09-21T14:13:20.000Z'}
                                """))));
    Published action = bot.actions().get(0);
    assertThat(action.at("/action_name")).isEqualTo("_update_from_telegram");
    JsonNode data = action.value().at("/data/_incoming_telegram_data");
    assertThat(
            Stream.of(
                    "/message",
                    "/from",
                    "/from_name",
                    "/chat_id",
                    "/bot_name",
                    "/telegram_body/message_id")
                .map(field -> data.at(field).asText()))
        .containsExactly("Grüße 👋", ANN, "Ann Lee", ANN, bot.name(), "41");
  }

  @Test
  void withoutTheSecretNothingIsStored() {
    TelegramBot bot = TelegramBot.create();
    byte[] body = Http.json(numbered(text(ANN, "Hi"))).getBytes(UTF_8);

    for (String wrong : List.of("", bot.secret() + "x", TelegramBot.create().secret())) {
      Http.send(bot.request(body).setHeader(TelegramWebhook.SECRET_HEADER, wrong)).expect(401);
    }
    Http.send(
            HTTP.anonymous("/webhooks/telegram/" + bot.name())
                .POST(HttpRequest.BodyPublishers.ofByteArray(body)))
        .expect(401);
    Http.send(new TelegramBot(HTTP, Shared.KAFKA, "nobody").request(body)).expect(404);
    Http.send(bot.request(new byte[(4 << 20) + 1])).expect(413);
    assertThat(bot.log("")).isEmpty();
  }

  @Test
  void racingRedeliveriesCountOnceAndUseUpOneNextReply() {
    TelegramBot bot = TelegramBot.create();
    bot.nextReply(ANN, "SURVEY");
    String update = numbered(text(ANN, "5 stars"));

    List<CompletableFuture<Http.Answer>> answers =
        Stream.generate(() -> Http.sendAsync(bot.request(Http.json(update).getBytes(UTF_8))))
            .limit(8)
            .toList();
    assertThat(answers.stream().map(answer -> answer.join().expect(200).at("/accepted")))
        .containsOnlyOnce("1");
    bot.nextReply(ANN, "LATER");
    bot.post(update.replace(",", " , ")).expectReceipt(0, 1, 0);
    bot.receive(text(ANN, "More"));

    assertThat(bot.routes()).containsExactly("evt P.nextreply.SURVEY", "evt P.nextreply.LATER");
  }

  @Test
  void updateIdsAreASetForEachBotAndNeverAHighWaterMark() {
    try (TelegramStandIn first = new TelegramStandIn();
        TelegramStandIn second = new TelegramStandIn()) {
      TelegramBot bot = TelegramBot.create(TelegramBot.at(first));
      bot.post(numbered(880_000_000, text(ANN, "High"))).expectReceipt(1, 0, 0);
      bot.post(numbered(12, text(ANN, "After a quiet week"))).expectReceipt(1, 0, 0);

      bot.save(TelegramBot.at(first).replace(":AA", ":revoked-and-new"));
      bot.post(numbered(12, text(ANN, "After a quiet week"))).expectReceipt(0, 1, 0);

      bot.save(TelegramBot.at(second));
      bot.post(numbered(12, text(ANN, "Another bot"))).expectReceipt(1, 0, 0);
      TelegramBot.create().post(numbered(12, text(ANN, "Another profile"))).expectReceipt(1, 0, 0);
      bot.delete();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'update_id':1,'message':                          | not valid JSON
          ``                                                 | not an update
          [{'update_id':1}]                                  | not an update
          {'ok':true,'result':[]}                            | not an update
          {'update_id':1,'message':{'text':'Lost'}}          | chat.id
          {'update_id':1,'message':'Hello'}                  | chat.id
          {'update_id':1,'message':{'chat':{'id':'a.b.#'}}}  | chat.id
          """)
  void whatCannotBePlacedIsParkedOnceWithItsBytes(String body, String reason) {
    TelegramBot bot = TelegramBot.create();
    bot.post(body).expectReceipt(0, 0, 1);
    bot.post(body).expectReceipt(0, 1, 0);

    JsonNode parked = bot.log("&parked=true").path(0);
    assertThat(parked.path("parked_reason").asText()).contains(reason);
    String entry = "/messages/" + parked.path("id").asText();
    assertThat(HTTP.get(entry + "/raw").text()).isEqualTo(Http.json(body));
    assertThat(HTTP.post(entry + "/retry", "").expect(422).text()).contains(reason);
  }

  @Test
  void oddlyWrittenUpdatesAreRead() {
    TelegramBot bot = TelegramBot.create();
    bot.post("\uFEFF" + numbered(text(ANN, "Marked")) + "\r\n").expectReceipt(1, 0, 0);
    bot.receive(
        text(ANN, "N\\u0000UL \\ud83d"),
        "'edited_message':null,'novelty':{},"
            + message(
                ANN,
                "'text':'Nulls','photo':null,'sender_chat':null,'reply_to_message':{'message_id':3,'forum_topic_created':null}"),
        "'message':{'message_id':'8','date':'soon','chat':{'id':'"
            + ANN
            + "'},'text':'Quoted ids'}");

    List<Published> events = bot.events();
    assertThat(events)
        .extracting(event -> event.sequence() + " " + event.at("/message/text"))
        .containsExactly("1 Marked", "2 NUL \uFFFD", "3 Nulls", "4 Quoted ids");
    assertThat(events.get(2).at("/message/reply_to")).isEqualTo("3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {}                                                 | webhook_secret
          {'webhook_secret':'hush hush'}                     | webhook_secret
          {'webhook_secret':'s','bot_token':'1:hush/../x'}   | bot_token
          {'webhook_secret':'s','bot_username':'t.me/acme'}  | bot_username
          {'webhook_secret':'s','api_base_url':'telegram'}   | api_base_url
          """)
  void aProfileThatCouldNotWorkIsRefused(String body, String field) {
    Http.Answer answer = HTTP.put("/profiles/telegram/refused", body).expect(400);
    assertThat(answer.at("/field")).isEqualTo(field);
    assertThat(answer.text()).doesNotContain("hush");
  }
}
