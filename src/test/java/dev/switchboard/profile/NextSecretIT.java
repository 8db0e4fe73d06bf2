package dev.switchboard.profile;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.Letter;
import dev.switchboard.provider.email.PostedForm;
import dev.switchboard.provider.telegram.TelegramWebhook;
import java.net.http.HttpRequest;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A provider's secret changes in three steps, and no request is refused on the way. */
class NextSecretIT {
  @Test
  void twoNumbersOfOneAppChangeTheirSecretOneAfterTheOther() {
    WhatsAppNumber old = WhatsAppNumber.create();
    WhatsAppNumber sibling =
        new WhatsAppNumber(
                HTTP, Shared.KAFKA, Shared.uniqueName("wa"), Shared.uniqueName("id"), old.secret())
            .save();
    WhatsAppNumber next =
        new WhatsAppNumber(HTTP, Shared.KAFKA, old.name(), old.numberId(), "next-" + old.name());
    Function<WhatsAppNumber, Http.Answer> toSibling =
        signer ->
            signer.post(
                Meta.envelope(
                    Meta.entry(
                        Meta.change(
                            sibling.numberId(),
                            Meta.list("messages", Meta.text("27820000001", "hi"))))));
    toSibling.apply(next).expect(401);

    old.save("'next_app_secret':'" + next.secret() + "'");
    toSibling.apply(old).expectReceipt(1, 0, 0);
    toSibling.apply(next).expectReceipt(1, 0, 0);
    assertThat(HTTP.get(old.profile()).text())
        .contains("next_app_secret")
        .doesNotContain(next.secret());

    sibling.save("'next_app_secret':'" + next.secret() + "'");
    next.save("'next_app_secret':null");
    toSibling.apply(next).expectReceipt(1, 0, 0);
    toSibling.apply(old).expect(401);
    assertThat(sibling.events()).hasSize(3);
  }

  @Test
  void telegramIsGivenTheNextSecretAndMaySendEither() {
    try (TelegramStandIn telegram = new TelegramStandIn()) {
      telegram.allowHttpWebhooks();
      TelegramBot bot =
          TelegramBot.create(TelegramBot.at(telegram), "'next_webhook_secret':'the-next'");
      HTTP.post(bot.profile() + "/webhook", "").expect(200);
      assertThat(telegram.calls("setWebhook").get(0).json().path("secret_token").asText())
          .isEqualTo("the-next");

      Function<String, Http.Answer> post =
          secret ->
              Http.send(
                  bot.request(
                          Http.json(Updates.numbered(Updates.text(Updates.ANN, "hi")))
                              .getBytes(UTF_8))
                      .setHeader(TelegramWebhook.SECRET_HEADER, secret));
      post.apply(bot.secret()).expectReceipt(1, 0, 0);
      post.apply("the-next").expectReceipt(1, 0, 0);
      post.apply("neither").expect(401);
      bot.delete();
    }
  }

  @Test
  void aMailboxTakesEitherPasswordAndEitherSigningKey() {
    Inbox inbox = Inbox.create("'next_webhook_secret':'next'", "'next_mailgun_signing_key':'next'");
    Map.of(Inbox.SECRET, 200, "next", 200, "neither", 401)
        .forEach(
            (password, status) ->
                Http.send(
                        inbox.request(
                            "raw", password, HttpRequest.BodyPublishers.ofString(Inbox.mail("hi"))))
                    .expect(status));
    Map.of(Letter.MAILGUN_KEY, 200, "next", 200, "neither", 401)
        .forEach(
            (key, status) ->
                inbox
                    .post(
                        "mailgun/mime",
                        new PostedForm()
                            .add("body-mime", Inbox.mail("hi"))
                            .signed(key, 0)
                            .urlEncoded())
                    .expect(status));
  }
}
