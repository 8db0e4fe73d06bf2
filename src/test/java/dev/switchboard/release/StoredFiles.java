package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.TelegramStandIn;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.Wait;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** An upload and its link, a large mail's raw file and attachment, and pending and failed media. */
final class StoredFiles implements Stored {
  /** It takes two chunks, and compresses well. */
  private static final String CONTENT = "One line of a long file.\r\n".repeat(11_000);

  private static final String MAIL =
      Site.mail(
          "--b\r\n\r\n"
              + "See the file\r\n"
              + "--b\r\n"
              + "Content-Type: application/pdf\r\n"
              + "Content-Disposition: attachment; filename=long.pdf\r\n\r\n"
              + CONTENT
              + "\r\n--b--\r\n",
          "Content-Type: multipart/mixed; boundary=b");

  @Override
  public void write(Site site) {
    String upload =
        Uploads.upload(site.http, "long.pdf", "application/pdf", CONTENT.getBytes(UTF_8))
            .expect(201)
            .at("/fileuuid");
    site.facts.put("upload", upload);
    site.facts.put(
        "link", URI.create(site.http.post("/files/" + upload + "/link", "").at("/url")).getPath());

    Http.Answer mail = site.remember(site.receiveMail(MAIL));
    site.facts.put("large mail", mail.at("/id"));
    site.facts.put("attachment", fileOf(mail));

    Providers providers = site.around.providers;
    providers.once(
        "/refused", StandIn.Reply.json(400, "{'error':{'code':100,'message':'Unknown id'}}"));
    site.facts.put("failed media", fileOf(site.receiveWhatsApp(image("refused"))));
    Uploads.await(site.http, site.facts.get("failed media")).expect(410);

    providers.once(
        "/getFile", TelegramStandIn.error(429, "Too Many Requests", "'retry_after':600"));
    site.facts.put(
        "postponed media",
        fileOf(
            site.receiveTelegram(
                20,
                "5550020",
                "'photo':[{'file_id':'photo-20','file_unique_id':'20','width':1,'height':1}]")));
    Wait.until(
        "the download to be put off",
        () -> site.http.get("/files/" + site.facts.get("postponed media")).text().contains("429"));
  }

  @Override
  public void interrupt(Site site) {
    site.around.providers.hold("/stalled");
    site.facts.put("interrupted media", fileOf(site.receiveWhatsApp(image("stalled"))));
    site.around.providers.awaitCalls("/stalled", 1);
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    Facts facts = site.facts;
    return List.of(
        dynamicTest(
            "stored files, a signed link and a raw file give their bytes",
            () -> {
              for (Http.Answer file :
                  List.of(
                      site.http.get("/files/" + facts.get("upload")),
                      site.http.get("/files/" + facts.get("attachment")),
                      Http.send(site.http.anonymous(facts.get("link"))))) {
                assertThat(file.expect(200).text().equals(CONTENT)).as("the same bytes").isTrue();
                assertThat(file.header("Content-Disposition")).contains("long.pdf");
              }
              String raw =
                  site.http.get("/messages/" + facts.get("large mail") + "/raw").expect(200).text();
              assertThat(raw.contains("See the file") && raw.contains(CONTENT))
                  .as("the whole mail")
                  .isTrue();
            }),
        dynamicTest(
            "pending media is fetched, and failed media can be retried",
            () -> {
              site.http.get("/files/" + facts.get("failed media")).expect(410);
              site.http.post("/files/" + facts.get("failed media") + "/retry", "").expect(202);
              for (String media : List.of("postponed media", "interrupted media", "failed media")) {
                assertThat(Uploads.await(site.http, facts.get(media)).text())
                    .as(media)
                    .isEqualTo(Providers.MEDIA);
              }
            }));
  }

  private static String image(String id) {
    return "'from':'27820000020','type':'image','image':{'id':'"
        + id
        + "','mime_type':'image/jpeg'}";
  }

  private static String fileOf(Http.Answer entry) {
    return entry.at("/message/attachments/0/fileuuid");
  }
}
