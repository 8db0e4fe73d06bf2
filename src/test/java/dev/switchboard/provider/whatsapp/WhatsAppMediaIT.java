package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.StandIn.Reply;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WhatsAppMediaIT {
  private static final byte[] BYTES = Uploads.noise(300_000);

  private final MetaStandIn meta = new MetaStandIn();
  private final WhatsAppNumber number = WhatsAppNumber.create(meta.fields());

  @AfterEach
  void close() {
    HTTP.delete(number.profile()).expect(204);
    meta.close();
    assertThat(Shared.NODE.output()).doesNotContain(meta.token);
  }

  /** Gives the fileuuid. */
  private String receive(String members) {
    number.receive(Meta.message("27820000001", members));
    return number.log("").at("/0/message/attachments/0/fileuuid").asText();
  }

  private String image(String id) {
    meta.addMedia(id, "image/png", BYTES);
    return receive("'type':'image','image':{'id':'" + id + "'}");
  }

  private static void assertFetched(String fileuuid) {
    assertThat(Uploads.await(HTTP, fileuuid).expect(200).response().body()).isEqualTo(BYTES);
  }

  @Test
  void mediaIsFetchedAfterTheEventWithTheTokenAndAUserAgent() {
    StandIn.Hold slow = meta.hold("/media/");
    String file = image("101");
    assertThat(number.onlyEvent().at("/message/attachments/0/fileuuid")).isEqualTo(file);
    HTTP.get("/files/" + file).expect(503);

    slow.release();
    assertFetched(file);
    assertThat(HTTP.get("/files/" + file).header("Content-Type")).isEqualTo("image/png");
    assertThat(meta.calls(""))
        .extracting(StandIn.Call::path)
        .containsExactly("/v26.0/101", "/media/101");
    assertFetched(
        receive(
            "'type':'edit','edit':{'original_message_id':'w','message':{'type':'image','image':{'id':'101'}}}"));
  }

  @Test
  void passingFaultsAreTriedAgainWithAFreshUrl() {
    meta.once("v26.0/201", MetaStandIn.error(400, 80007, "Rate limit"));
    meta.once("v26.0/202", MetaStandIn.error(500, 131000, "Something went wrong"));
    meta.once("media/203", MetaStandIn.error(404, 0, "The URL has expired"));
    meta.once("media/204", Reply.bytes(200, "text/html", "<p>Sorry".getBytes(UTF_8)));

    meta.once("media/205", Reply.json(200, "{'error':{}}"));
    List<String> files = Stream.of("201", "202", "203", "204", "205").map(this::image).toList();

    files.forEach(WhatsAppMediaIT::assertFetched);
    assertThat(meta.calls("v26.0/")).hasSize(10);
  }

  @Test
  void aLastingRefusalIsGivenAsTheReasonWithoutTheToken() {
    meta.once("v26.0/301", MetaStandIn.error(401, 190, "Malformed access token " + meta.token));

    assertThat(Uploads.await(HTTP, image("301")).expect(410).text())
        .contains("Malformed access token")
        .doesNotContain(meta.token);
    assertThat(Uploads.await(HTTP, image("../me/accounts")).expect(410).text())
        .contains("media id");
    assertThat(Uploads.await(HTTP, receive("'type':'audio','audio':{}")).expect(410).text())
        .contains("does not give");
    assertThat(meta.calls("")).hasSize(1);
  }

  @Test
  void theTokenGoesToNoOtherHostWhoeverNamesIt() {
    try (MetaStandIn elsewhere = new MetaStandIn()) {
      meta.once("v26.0/401", Reply.json(200, "{'url':'" + elsewhere.url() + "/media/401'}"));
      meta.once("media/402", Reply.redirect(elsewhere.url() + "/media/402"));
      meta.once("media/403", Reply.redirect("/media/401"));

      for (String id : List.of("401", "402")) {
        assertThat(Uploads.await(HTTP, image(id)).expect(410).text()).contains("provider's hosts");
      }
      assertFetched(image("403"));
      assertFetched(
          receive("'type':'image','image':{'id':'401','url':'" + elsewhere.url() + "/media/401'}"));
      assertThat(elsewhere.calls("")).isEmpty();
    }
  }
}
