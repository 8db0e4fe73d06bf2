package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Profiles and their encrypted secrets. Every other check relies on them too. */
final class StoredProfiles implements Stored {
  @Override
  public void write(Site site) {
    String provider = "'api_base_url':'" + site.around.providers.url() + "'";
    site.whatsApp.save(
        provider,
        "'access_token':'" + Providers.META_TOKEN + "'",
        "'next_app_secret':'stored-next-secret'",
        "'default_stubref':'DEFAULT'",
        "'commands':true",
        "'interaction_request_template':'may_we'");
    site.telegram.save(provider, "'bot_token':'" + Providers.BOT_TOKEN + "'");
    new TelegramBot(site.http, site.kafka, "polled")
        .save(provider, "'bot_token':'" + Providers.POLLING_TOKEN + "','polling':true")
        .awaitReader("polling");
    site.http
        .put(
            "/profiles/email/shop",
            "{'address':'help@shop.example','webhook_secret':'%s','default_stubref':'TRIAGE','smtp':{'host':'127.0.0.1','port':%d,'security':'none','username':'%s','password':'%s'}}"
                .formatted(
                    Site.MAIL_SECRET,
                    site.around.mail.smtp.port,
                    MailServer.USER,
                    MailServer.PASSWORD))
        .expect(201);
    Stream.of("whatsapp/shop", "telegram/shop", "telegram/polled", "email/shop")
        .forEach(name -> site.remember("/profiles/" + name));
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "old secrets verify webhooks, and no other secret does",
            () -> {
              assertThat(postSignedWith(site, site.whatsApp.secret())).isEqualTo(200);
              assertThat(postSignedWith(site, "stored-next-secret")).isEqualTo(200);
              assertThat(postSignedWith(site, "another secret")).isEqualTo(401);
            }),
        dynamicTest(
            "the poller takes over the old lease",
            () -> site.around.providers.awaitCalls(Providers.POLLING_TOKEN + "/getUpdates", 1)));
  }

  private static int postSignedWith(Site site, String secret) {
    return new WhatsAppNumber(site.http, site.kafka, Site.PROFILE, site.whatsApp.numberId(), secret)
        .postValue(Meta.list("messages", Site.whatsAppItem(Site.text("27820000099", "Signed"))))
        .status();
  }
}
