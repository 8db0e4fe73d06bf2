package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import jakarta.mail.Multipart;
import jakarta.mail.internet.MimeMessage;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** Notifications that are sent, in flight, put off, queued and stashed, on all three channels. */
final class StoredNotifications implements Stored {
  private static final String SENT = "27820000030";
  private static final String QUEUED = "27820000031";
  private static final String SILENT = "27820000032";
  private static final String CHAT = "5550030";
  private static final String INVOICE = "the bytes of an invoice";
  private static final String ONCE =
      Notified.request(
          "meta_whatsapp",
          SENT,
          SendingNumber.text("Sent once") + ",'stubsession':{'specificreply_uuid':'sent-17'}");

  @Override
  public void write(Site site) {
    Facts facts = site.facts;
    facts.put(
        "invoice",
        Uploads.upload(site.http, "invoice.pdf", "application/pdf", INVOICE.getBytes(UTF_8))
            .expect(201)
            .at("/fileuuid"));
    site.receiveWhatsApp(Site.text(SENT, "Opens the window"));
    site.receiveWhatsApp(Site.text(QUEUED, "Opens the window"));
    Notified sent =
        new Notified(
            site.http,
            site.postOnce("/notifications", "notify-once", ONCE)
                .expect(202)
                .json()
                .at("/notifications/0"));
    facts.put("sent", sent.id());
    facts.put("sent wamid", sent.await("accepted").at("/provider_message_id"));
    site.remember("/notifications/" + sent.id());

    facts.put("stashed", whatsApp(site, SILENT, SendingNumber.text("Stashed first")).id());
    whatsApp(site, SILENT, SendingNumber.text("Stashed second"));
    Wait.until(
        "the interaction request",
        () ->
            !site.node
                .postgres()
                .column("select 1 from notification where is_request and status = 'accepted'")
                .isEmpty());
    facts.put(
        "request wamid",
        MetaMessages.messageOf(site.around.providers.calls("/messages", "may_we").get(0)).id());
    site.remember("/notifications/" + facts.get("stashed"));

    site.around.providers.once(
        "/sendMessage", TelegramStandIn.error(429, "Too Many Requests", "'retry_after':600"));
    telegram(site, "'message_type':'text','text':'Put **off**'").awaitRetry();
    telegram(
        site,
        "'message_type':'media','media':{'caption':'Your invoice','files':["
            + invoice(site)
            + "]}");
    facts.put(
        "last on telegram",
        telegram(
                site,
                "'message_type':'menu','menu':{'body':'Approve?','options':[{'id':'approve','title':'Yes'}]},'stubsession':{'specificreply_uuid':'menu-17'}")
            .id());

    String thread =
        site.receiveMail(
                Site.mail("A question", "Subject: Kettle", "Message-ID: <kettle@example.com>"))
            .at("/data/_email_in/sessionuuid");
    facts.put("answered thread", thread);
    site.around.mail.becomeBusy();
    Notified mail =
        email(
            site,
            "bea@example.com",
            "'from_name':'Acme','message':'Plain words','html':'<p>Rich"
                + " words</p>','cc':['cc@example.com'],'bcc':['hidden@example.com'],'attachments':["
                + invoice(site)
                + "]");
    facts.put("queued mail", mail.id());
    // By then the pause is long enough that no call is in flight when the release is killed.
    Wait.until(
        "the mailbox to pause",
        () ->
            !site.node
                .postgres()
                .column(
                    "select 1 from send_rate where channel = 'email' and paused_until > now() +"
                        + " interval '20 seconds'")
                .isEmpty());
  }

  @Override
  public void interrupt(Site site) {
    Providers providers = site.around.providers;
    providers.hold("/messages");
    site.facts.put("in flight", whatsApp(site, QUEUED, SendingNumber.text("In flight")).id());
    Wait.until("the call", () -> !providers.calls("/messages", "In flight").isEmpty());
    site.facts.put(
        "status of the call",
        MetaMessages.messageOf(providers.calls("/messages", "In flight").get(0))
            .status("delivered"));
    site.whatsApp
        .postValue(Meta.list("statuses", Meta.status("wamid.early", "delivered", QUEUED)))
        .expectReceipt(1, 0, 0);
    whatsApp(
        site,
        QUEUED,
        "'message_type':'media','params':{'media':{'caption':'Your invoice','files':["
            + invoice(site)
            + "]}}");
    whatsApp(
        site,
        QUEUED,
        "'message_type':'template','params':{'template':{'whatsapp_template_name':'shipped','whatsapp_template_params_array':['AB12']}}");
    site.facts.put(
        "last on whatsapp",
        whatsApp(
                site,
                QUEUED,
                "'message_type':'buttons','params':{'buttons':{'body':'Approve?','buttons':[{'id':'approve','title':'Yes'}]}},'stubsession':{'set_nextreply_with_timeout_minutes':30,'set_feedback_action':'on_answer'}")
            .id());
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "a sent notification keeps its idempotency key, statuses and replies",
            () -> sent(site)),
        dynamicTest(
            "a call in flight becomes unknown, and a status settles it", () -> inFlight(site)),
        dynamicTest(
            "queued WhatsApp messages are sent in order, and set their nextreply",
            () -> queuedOnWhatsApp(site)),
        dynamicTest(
            "queued Telegram messages are sent in order, and set their specific reply",
            () -> queuedOnTelegram(site)),
        dynamicTest(
            "a queued mail is sent whole, and the next one continues its thread",
            () -> queuedMail(site)),
        dynamicTest("a tap on the old interaction request releases the stash", () -> stash(site)));
  }

  private static void sent(Site site) {
    assertThat(
            site.postOnce("/notifications", "notify-once", ONCE)
                .expect(202)
                .at("/notifications/0/id"))
        .isEqualTo(site.facts.get("sent"));
    site.whatsApp
        .postValue(Meta.list("statuses", Meta.status(site.facts.get("sent wamid"), "read", SENT)))
        .expectReceipt(1, 0, 0);
    stored(site, "sent").await("read");
    assertThat(
            site.receiveWhatsApp(
                    Site.text(SENT, "Thanks") + Site.quoting(site.facts.get("sent wamid")))
                .at("/paths/0"))
        .endsWith(".specificreplyuuid.sent-17");
    assertThat(sentTo(site, SENT)).isEmpty();
  }

  private static void inFlight(Site site) {
    stored(site, "in flight").await("unknown");
    assertThat(site.kafka.settled(record -> record.value().toString().contains("wamid.early")))
        .as("the status that came during the call")
        .hasSize(1);
    site.whatsApp
        .postValue(Meta.list("statuses", site.facts.get("status of the call")))
        .expectReceipt(1, 0, 0);
    stored(site, "in flight").await("delivered");
  }

  private static void queuedOnWhatsApp(Site site) {
    stored(site, "last on whatsapp").await("accepted");
    List<JsonNode> sent = sentTo(site, QUEUED);
    assertThat(sent)
        .extracting(body -> body.path("type").asText())
        .containsExactly("document", "template", "interactive");
    assertThat(sent.get(0).path("document").toString())
        .contains("Your invoice", "invoice.pdf", "uploaded");
    assertThat(site.around.providers.calls("/media", INVOICE)).hasSize(1);
    assertThat(sent.get(1).path("template").toString()).contains("shipped", "AB12");
    assertThat(sent.get(2).path("interactive").toString()).contains("Approve?", "approve", "Yes");
    Http.Answer answer = site.receiveWhatsApp(Site.text(QUEUED, "Yes"));
    assertThat(
            List.of(
                answer.at("/route/kind"), answer.at("/route/stubref"), answer.at("/route/action")))
        .containsExactly("nextreply", Notified.STUB, "on_answer");
  }

  private static void queuedOnTelegram(Site site) {
    String menu = stored(site, "last on telegram").await("sent").at("/provider_message_id");
    List<String> sent =
        site.around.providers.calls("/send", CHAT).stream().map(Providers::text).toList();
    assertThat(sent).hasSize(3);
    assertThat(sent.get(0)).contains("Put *off*", "MarkdownV2");
    assertThat(sent.get(1)).contains("Your invoice", "invoice.pdf", INVOICE);
    assertThat(sent.get(2)).contains("Approve?", "inline_keyboard", "approve");
    assertThat(
            site.receiveTelegram(
                    130,
                    CHAT,
                    "'text':'Yes','reply_to_message':" + Updates.stub(CHAT, Long.parseLong(menu)))
                .at("/paths/0"))
        .endsWith(".specificreplyuuid.menu-17");
  }

  private static void queuedMail(Site site) throws Exception {
    stored(site, "queued mail").await("sent");
    MimeMessage mail = site.around.mail.awaitMailTo("bea@example.com");
    assertThat(mail.getSubject()).isEqualTo("Re: Kettle");
    assertThat(mail.getHeader("From", "")).contains("Acme", "help@shop.example");
    assertThat(mail.getHeader("Cc", "")).contains("cc@example.com");
    assertThat(mail.getHeader("In-Reply-To", "")).isEqualTo("<kettle@example.com>");
    assertThat(mail.getHeader("Reply-To", ""))
        .contains(site.facts.get("answered thread").replace("-", ""));
    assertThat(new String(mail.getRawInputStream().readAllBytes(), UTF_8))
        .contains("Plain words", "<p>Rich words</p>", "invoice.pdf");
    assertThat(((Multipart) mail.getContent()).getBodyPart(1).getInputStream()).hasContent(INVOICE);
    site.around.mail.awaitMailTo("hidden@example.com");

    email(site, "next@example.com", "'message':'More words'").await("sent");
    MimeMessage next = site.around.mail.awaitMailTo("next@example.com");
    assertThat(next.getSubject()).isEqualTo("Re: Kettle");
    assertThat(next.getHeader("References", ""))
        .contains("<kettle@example.com>", mail.getMessageID());
  }

  private static void stash(Site site) {
    assertThat(stored(site, "stashed").status()).isEqualTo("stashed");
    Notified third = whatsApp(site, SILENT, SendingNumber.text("Stashed third"));
    Http.Answer tap =
        site.receiveWhatsApp(
            "'from':'"
                + SILENT
                + "','type':'button','button':{'payload':'allow','text':'Allow'}"
                + Site.quoting(site.facts.get("request wamid")));
    assertThat(tap.at("/route/kind")).isEqualTo("consent");
    third.await("accepted");
    assertThat(sentTo(site, SILENT))
        .extracting(body -> body.at("/text/body").asText())
        .containsExactly("Stashed first", "Stashed second", "Stashed third");
  }

  private static List<JsonNode> sentTo(Site site, String number) {
    return site.around.providers.calls("/messages", number).stream()
        .map(StandIn.Call::json)
        .toList();
  }

  private static Notified stored(Site site, String fact) {
    return new Notified(site.http, Facts.json("{\"id\":\"" + site.facts.get(fact) + "\"}"));
  }

  private static String invoice(Site site) {
    return "{'fileuuid':'" + site.facts.get("invoice") + "'}";
  }

  private static Notified whatsApp(Site site, String to, String fields) {
    return Notified.send(site.http, Notified.request("meta_whatsapp", to, fields));
  }

  private static Notified telegram(Site site, String fields) {
    return Notified.send(
        site.http, Notified.request("telegram", CHAT, "'bot_name':'shop'," + fields));
  }

  private static Notified email(Site site, String to, String fields) {
    return Notified.send(
        site.http,
        Notified.request(
            "email",
            to,
            "'mailbox_name':'shop','stubsession':{'sessionuuid':'"
                + site.facts.get("answered thread")
                + "'},"
                + fields));
  }
}
