package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Conversations, their identifiers and routing records, and the chat channels' dedupe keys. */
final class StoredRouting implements Stored {
  private static final String ANN = "27820000001";
  private static final String ANSWERED = "27820000002";
  private static final String OLD_NUMBER = "27820000003";
  private static final String NEW_NUMBER = "27820000004";
  private static final String LEFT_NUMBER = "27820000005";
  private static final String KEPT_NUMBER = "27820000006";
  private static final String CHAT = "5550001";
  private static final String UPDATE =
      Updates.numbered(1, Updates.of("message", CHAT, 1, "'text':'Hello'"));
  private static final String STATUS =
      Meta.list("statuses", Meta.status("wamid.foreign", "delivered", ANN));

  @Override
  public void write(Site site) {
    WhatsAppNumber number = site.whatsApp;
    site.http
        .put(
            number.conversation(ANN) + "/stubsession",
            "{'stubref':'ORDER','feedback_action':'on_order'}")
        .expect(200);
    String item = Site.whatsAppItem(Site.text(ANN, "Hello") + ",'from_user_id':'ZA.ann'");
    site.postWhatsApp(item).expectReceipt(1, 0, 0);
    site.facts.put("whatsapp item", item);
    site.remember(site.newest("whatsapp"));
    number.postValue(STATUS).expectReceipt(1, 0, 0);
    site.http
        .put(
            number.conversation(ANN) + "/nextreply",
            "{'stubref':'SURVEY','feedback_action':'on_survey'}")
        .expect(200);
    number.specificReply(ANN, "wamid.quote", "quote-17");
    site.remember(site.receiveWhatsApp(Site.text(ANN, "/help me")));
    site.remember(site.receiveWhatsApp(Site.text(ANN, "Quoted") + Site.quoting("wamid.quote")));
    site.remember(number.conversation(ANN));

    number.nextReply(ANSWERED, "USED");
    site.facts.put(
        "used nextreply",
        site.remember(site.receiveWhatsApp(Site.text(ANSWERED, "First"))).at("/id"));
    site.remember(site.receiveWhatsApp(Site.text(ANSWERED, "Second")));

    number.stubSession(OLD_NUMBER, "MOVED");
    site.remember(
        site.receiveWhatsApp(
            "'from':'"
                + OLD_NUMBER
                + "','type':'system','system':{'type':'user_changed_number','wa_id':'"
                + NEW_NUMBER
                + "'}"));

    site.receiveWhatsApp(Site.text(KEPT_NUMBER, "Older"));
    site.receiveWhatsApp(Site.text(LEFT_NUMBER, "Younger"));
    site.receiveWhatsApp(
        "'from':'%s','type':'system','system':{'type':'user_changed_number','wa_id':'%s'}"
            .formatted(LEFT_NUMBER, KEPT_NUMBER));
    site.facts.put("merged number", LEFT_NUMBER);

    site.telegram.stubSession(CHAT, "CHAT");
    site.telegram.post(UPDATE).expectReceipt(1, 0, 0);
    site.remember(site.newest("telegram"));

    Postgres postgres = site.around.servers.postgres();
    postgres.execute("update conversation_sweep set ended_at = null where name = 'idle'");
    Wait.until(
        "a pass over the conversations",
        () -> !postgres.column("select active_at from conversation_activity").isEmpty());
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "a redelivery is a duplicate",
            () -> {
              site.postWhatsApp(site.facts.get("whatsapp item")).expectReceipt(0, 1, 0);
              site.whatsApp.postValue(STATUS).expectReceipt(0, 1, 0);
              site.telegram.post(UPDATE).expectReceipt(0, 1, 0);
            }),
        dynamicTest(
            "a specific reply, a nextreply and a stubsession route in turn",
            () -> {
              assertThat(
                      site.receiveWhatsApp(Site.text(ANN, "Yes") + Site.quoting("wamid.quote"))
                          .at("/paths/0"))
                  .endsWith(".specificreplyuuid.quote-17");
              assertThat(route(site.receiveWhatsApp(Site.text(ANN, "Five"))))
                  .isEqualTo("5 nextreply SURVEY on_survey");
              assertThat(
                      route(
                          site.receiveWhatsApp(
                              "'from_user_id':'ZA.ann','type':'text','text':{'body':'By user"
                                  + " id'}")))
                  .isEqualTo("6 stubsession ORDER on_order");
              assertThat(route(site.receiveTelegram(101, CHAT, "'text':'Again'")))
                  .isEqualTo("2 stubsession CHAT _update_from_telegram");
            }),
        dynamicTest(
            "an explanation names the message that used up a nextreply",
            () ->
                assertThat(
                        site.receiveWhatsApp(Site.text(ANSWERED, "Third"))
                            .json()
                            .at("/explanation/rows")
                            .findValuesAsText("message_id"))
                    .contains(site.facts.get("used nextreply"))),
        dynamicTest(
            "a released number erases the merged conversation of its former owner",
            () -> {
              if (site.facts.all().has("merged number")) {
                site.http.delete(site.whatsApp.conversation(LEFT_NUMBER)).expect(204);
                site.http.get(site.whatsApp.conversation(KEPT_NUMBER)).expect(404);
              }
            }),
        dynamicTest(
            "a changed number keeps its conversation, and the old one is free",
            () -> {
              assertThat(site.receiveWhatsApp(Site.text(NEW_NUMBER, "Moved")).at("/route/stubref"))
                  .isEqualTo("MOVED");
              assertThat(formerOwners(site))
                  .contains(
                      site.http.get(site.whatsApp.conversation(NEW_NUMBER)).at("/conversation_id"));
              assertThat(
                      site.receiveWhatsApp(Site.text(OLD_NUMBER, "Somebody else"))
                          .at("/route/stubref"))
                  .isEqualTo("DEFAULT");
            }));
  }

  private static List<String> formerOwners(Site site) {
    return site.around.servers.postgres().column("select conversation_id from released_identifier");
  }

  private static String route(Http.Answer entry) {
    return Stream.of("/message/sequence", "/route/kind", "/route/stubref", "/route/action")
        .map(entry::at)
        .collect(Collectors.joining(" "));
  }
}
