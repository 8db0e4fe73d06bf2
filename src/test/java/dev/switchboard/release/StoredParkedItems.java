package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Updates;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DynamicTest;

/** An item of each channel that the release parked under limits lower than the defaults. */
final class StoredParkedItems implements Stored {
  static final Map<String, String> LOW_LIMITS =
      Map.of("SWITCHBOARD_LIMITS_JSON_NESTING", "30", "SWITCHBOARD_LIMITS_MIME_PARTS", "5");

  private static final String DEEP = ",'deep':" + "[".repeat(40) + "]".repeat(40);
  private static final String ITEM =
      "{'id':'wamid.parked','timestamp':'1790000000',"
          + Site.text("27820000010", "Was parked")
          + DEEP
          + "}";
  private static final String UPDATE =
      Updates.numbered(10, Updates.of("message", "5550010", 10, "'text':'Was parked'" + DEEP));
  private static final String MAIL =
      Site.mail(
          "--b\r\n\r\nWas parked\r\n".repeat(8) + "--b--\r\n",
          "Message-ID: <parked@example.com>",
          "Content-Type: multipart/mixed; boundary=b");

  @Override
  public void write(Site site) {
    site.postWhatsApp(ITEM).expectReceipt(0, 0, 1);
    site.telegram.post(UPDATE).expectReceipt(0, 0, 1);
    site.postMail(MAIL).expectReceipt(0, 0, 1);
    site.facts.put("parked mail", MAIL);
    for (String channel : List.of("whatsapp", "telegram", "email")) {
      site.facts.put("parked on " + channel, site.remember(site.newest(channel)).at("/id"));
    }
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "a parked item can be retried, and is then a duplicate",
            () -> {
              for (String channel : List.of("whatsapp", "telegram", "email")) {
                assertThat(
                        site.http
                            .post(
                                "/messages/" + site.facts.get("parked on " + channel) + "/retry",
                                "")
                            .expect(200)
                            .at("/message/text"))
                    .startsWith("Was parked");
              }
              site.postWhatsApp(ITEM).expectReceipt(0, 1, 0);
              site.telegram.post(UPDATE).expectReceipt(0, 1, 0);
              site.postMail(site.facts.get("parked mail")).expectReceipt(0, 1, 0);
            }));
  }
}
