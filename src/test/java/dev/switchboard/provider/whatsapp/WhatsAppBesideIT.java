package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.message;
import static dev.switchboard.harness.Meta.status;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a change holds beside its messages and statuses is published, once. */
class WhatsAppBesideIT {
  private static final String ANN = "27820000001";
  private static final String ERROR = ",'errors':[{'code':7}]";

  private final WhatsAppNumber number = WhatsAppNumber.create();

  private static List<JsonNode> notices(WhatsAppNumber number) {
    return number.events().stream()
        .filter(event -> event.path().endsWith(".notice." + number.name() + ".messages"))
        .map(event -> event.value().at("/data/_incoming_whatsapp_data/whatsapp_body"))
        .toList();
  }

  private static Http.Answer retry(JsonNode entry) {
    return HTTP.post("/messages/" + entry.path("id").asText() + "/retry", "");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'type':'interactive'", "'type':'UNSUPPORTED'", "'type':'scent'", "'x':1"})
  void noPlaceholderHidesTheReadableMessageUnderItsId(String content) {
    String same = "{'from':'" + ANN + "','id':'wamid.same',";
    String placeholder = list("messages", same + content + "}") + ERROR;
    number.postValue(placeholder).expectReceipt(1, 0, 0);
    number.receive(
        same
            + "'type':'interactive','interactive':{'type':'button_reply','button_reply':{'id':'y','title':'Yes'}}}");
    number.postValue(placeholder).expectReceipt(0, 1, 0);

    assertThat(number.events())
        .extracting(event -> event.at("/message/type"))
        .containsExactly("unsupported", "choice");
  }

  @Test
  void anEqualErrorBesideOtherMessagesIsAnotherNotice() {
    String first = list("messages", text(ANN, "one")) + ERROR;
    number.postValue(first).expectReceipt(2, 0, 0);
    number.postValue(list("messages", text(ANN, "two")) + ERROR).expectReceipt(2, 0, 0);
    number.postValue(first).expectReceipt(0, 2, 0);
    assertThat(notices(number)).hasSize(2);
  }

  @Test
  void errorsBeyondTheOneThatAMessageTakesAreANotice() {
    number
        .postValue(
            list("messages", message(ANN, "'type':'interactive'"))
                + ",'errors':[{'code':1},{'code':2}]")
        .expectReceipt(2, 0, 0);
    assertThat(notices(number).get(0).at("/errors/1/code").asInt()).isEqualTo(2);
    assertThat(number.events()).anyMatch(event -> event.at("/message/error/code").equals("1"));
  }

  @Test
  void anUnknownListIsANoticeAndOtherUnknownMembersAreNot() {
    String quiet = ",'flag':true,'note':'x','about':{'a':1},'none':[ ],'errors':[],'contacts':[{}]";
    number.postValue(list("messages", text(ANN, "one")) + quiet).expectReceipt(1, 0, 0);
    String body =
        list("statuses", status("wamid.a", "read", ANN)) + quiet + ",'waves':[{'id':'w'}]";
    number.postValue(body).expectReceipt(2, 0, 0);
    number.postValue(body).expectReceipt(0, 2, 0);

    JsonNode notice = notices(number).get(0);
    assertThat(notice.fieldNames()).toIterable().containsExactly("metadata", "waves");
    assertThat(notice.at("/waves/0/id").asText()).isEqualTo("w");
  }

  @Test
  void anUnreadableListIsParkedWithoutItsNeighbours() {
    number
        .postValue(list("messages", text(ANN, "private")) + ",'errors':[{'code':oops}]")
        .expectReceipt(1, 0, 1);
    JsonNode parked = number.log("&parked=true").get(0);
    assertThat(HTTP.get("/messages/" + parked.path("id").asText() + "/raw").text())
        .contains("oops")
        .doesNotContain("private");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'type':'text','text':{'body':'who?'}", "'type':'unsupported'"})
  void aRetryThatFailsPublishesNothing(String content) {
    number.postValue(list("messages", Meta.anonymous(content)) + ERROR).expectReceipt(1, 0, 1);
    assertThat(retry(number.log("&parked=true").get(0)).expect(422).text())
        .contains("names no sender");
    assertThat(notices(number)).hasSize(1);
  }

  @Test
  void retriesPublishEachParkedErrorOnce() {
    String name = Shared.uniqueName("wa");
    WhatsAppNumber later = new WhatsAppNumber(HTTP, Shared.KAFKA, name, name, number.secret());
    for (String words : List.of("one", "two")) {
      number
          .post(
              Meta.envelope(
                  Meta.entry(Meta.change(name, list("messages", text(ANN, words)) + ERROR))))
          .expectReceipt(0, 0, 2);
    }
    later.save();
    number.log("&parked=true").forEach(entry -> retry(entry).expect(200));

    assertThat(later.events())
        .extracting(Published::kind)
        .containsExactly("notice", "notice", "unsolicited", "unsolicited");
  }
}
