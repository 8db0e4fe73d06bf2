package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Wait;
import jakarta.mail.MessagingException;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** Mail threads, mail's dedupe keys, an IMAP position and a renewed OAuth token. */
final class StoredMail implements Stored {
  private static final String FIRST =
      Site.mail(
          "Where is my parcel?",
          "Message-ID: <first@example.com>",
          "Date: Mon, 4 May 2026 12:00:00 +0200");

  @Override
  public void write(Site site) throws Exception {
    String thread = site.remember(site.receiveMail(FIRST)).at("/data/_email_in/sessionuuid");
    site.facts.put("thread", thread);
    site.http
        .put("/conversations/email/shop/" + thread + "/stubsession", "{'stubref':'PARCEL'}")
        .expect(200);
    site.http.post(
        "/conversations/email/shop/" + thread + "/message-ids",
        "{'message_id':'<ours@shop.example>'}");

    site.around.mail.deliver(Site.mail("Read by the release"));
    site.http
        .put(
            "/profiles/email/read",
            "{'address':'help@shop.example','imap':{'host':'127.0.0.1','port':%d,'security':'none','username':'%s','poll_seconds':1,'oauth2':{'token_url':'%s/token','client_id':'client','client_secret':'stored-client-secret','refresh_token':'typed'}}}"
                .formatted(
                    site.around.mail.imap.port, MailServer.USER, site.around.providers.url()))
        .expect(201);
    Wait.until(
        "the position to pass the mail",
        () ->
            !site.node
                .postgres()
                .column("select 1 from lease where (cursor::jsonb ->> 'last_uid')::int = 1")
                .isEmpty());
    site.remember("/profiles/email/read");
  }

  /** The first UID gets a different mail, so that no dedupe key can hide a second reading. */
  @Override
  public void prepare(Surroundings around) throws MessagingException {
    around.mail.deliver(Site.mail("Behind the position"));
    around.mail.deliver(Site.mail("Arrived during the upgrade"));
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "a redelivered mail is a duplicate", () -> site.postMail(FIRST).expectReceipt(0, 1, 0)),
        dynamicTest(
            "replies join their old thread",
            () -> {
              for (String parent : List.of("<first@example.com>", "<ours@shop.example>")) {
                Http.Answer reply =
                    site.receiveMail(Site.mail("Any news?", "In-Reply-To: " + parent));
                assertThat(reply.at("/data/_email_in/sessionuuid"))
                    .isEqualTo(site.facts.get("thread"));
                assertThat(reply.at("/route/stubref")).isEqualTo("PARCEL");
              }
            }),
        dynamicTest(
            "the IMAP reader goes on from its position, with the renewed token",
            () -> {
              Wait.until("the new mail", () -> read(site).contains("Arrived during the upgrade"));
              assertThat(read(site))
                  .containsExactly("Arrived during the upgrade", "Read by the release");
              assertThat(Providers.text(site.around.providers.calls("/token").get(0)))
                  .contains("refresh_token=renewed", "stored-client-secret");
            }));
  }

  private static List<String> read(Site site) {
    return site.http
        .get("/messages?channel=email&profile=read")
        .expect(200)
        .json()
        .path("items")
        .valueStream()
        .map(entry -> entry.at("/message/text").asText())
        .toList();
  }
}
