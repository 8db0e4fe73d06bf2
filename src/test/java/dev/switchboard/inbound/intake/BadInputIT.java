package dev.switchboard.inbound.intake;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An authentic request is never refused for what it holds, and one item never harms another. */
class BadInputIT {
  private static final String ANN = "27820000001";

  private final WhatsAppNumber number = WhatsAppNumber.create("'default_stubref':'STUB'");

  private Http.Answer raw(JsonNode entry) {
    return HTTP.get("/messages/" + entry.path("id").asText() + "/raw").expect(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "not json",
        "{\"entry\":[{\"changes\":[",
        "[]",
        "{}",
        "{\"entry\":[]}",
        "{\"entry\":[]} trailing"
      })
  void aBodyThatCannotBeSplitIsParkedWholeAndOnce(String body) {
    Http.send(number.request(body.getBytes(UTF_8))).expectReceipt(0, 0, 1);
    Http.send(number.request(body.getBytes(UTF_8))).expectReceipt(0, 1, 0);

    JsonNode parked = number.log("&parked=true").get(0);
    assertThat(parked.path("parked_reason").asText()).startsWith("The body cannot be read: ");
    assertThat(raw(parked).text()).isEqualTo(body);
    assertThat(number.events()).isEmpty();
  }

  static Stream<String[]> unplaceable() {
    return Stream.of(
        new String[] {"42", "not a JSON object"},
        new String[] {"{'id':'wamid.x','type':'text','text':{'body':'who?'}}", "names no sender"},
        new String[] {"{'from':'" + ANN + "','id':wamid}", "not valid JSON"},
        new String[] {"{'from':'" + ANN + "','id':'latin-1 é'}", "UTF-8"},
        new String[] {"{'from':'" + "9".repeat(10_000) + "','id':'wamid.x'}", "limit of 256"},
        new String[] {
          "{'from':'" + ANN + "','x':" + "[".repeat(200) + "]".repeat(200) + "}", "limit of 200"
        },
        new String[] {"[".repeat(1_000_000) + "]".repeat(1_000_000), "limit of 200"});
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("unplaceable")
  void anUnplaceableItemIsParkedWithItsOwnBytesBetweenItsNeighbours(String item, String reason) {
    byte[] body =
        new String(
                number.bodyWith(list("messages", text(ANN, "before"), item, text(ANN, "after"))),
                UTF_8)
            .getBytes(ISO_8859_1);
    Http.send(number.request(body)).expectReceipt(2, 0, 1);
    Http.send(number.request(body)).expectReceipt(0, 3, 0);

    JsonNode parked = number.log("&parked=true").get(0);
    assertThat(parked.path("parked_reason").asText()).contains(reason);
    assertThat(raw(parked).response().body()).isEqualTo(Http.json(item).getBytes(ISO_8859_1));
    assertThat(number.actions())
        .extracting(action -> action.sequence() + action.at("/message"))
        .containsExactly("1before", "2after");
  }

  @Test
  void aBadEntryOrChangeSparesTheOthers() {
    String good =
        Meta.change(
            number.numberId(),
            "'contacts':[7,{'wa_id':oops}]," + list("messages", text(ANN, "fine")));
    number
        .post(Meta.envelope("'text'", Meta.entry("{'value':{}}", "null", good), "{'messaging':[]}"))
        .expectReceipt(1, 0, 4);
    assertThat(number.onlyEvent().at("/message/text")).isEqualTo("fine");
  }

  @Test
  void nulAndLoneSurrogatesLeaveTheTextAndStayInTheRawCopy() {
    String item =
        "{'from':'"
            + ANN
            + "','id':'wamid.\\u0000\\udc00','k\\u0000':1,'type':'text','text':{'body':'a\\u0000b\\ud800c'}}";
    number
        .postValue(
            "'contacts':[{'wa_id':'"
                + ANN
                + "','profile':{'name':'A\\u0000nn'}}],"
                + list("messages", item))
        .expectReceipt(1, 0, 0);

    Published event = number.onlyEvent();
    assertThat(event.at("/message/text") + event.at("/message/from_name"))
        .isEqualTo("ab\uFFFDcAnn");
    assertThat(event.value().toString()).doesNotContain("\\u0000");
    assertThat(raw(number.log("").get(0)).text()).isEqualTo(Http.json(item));
  }

  @Test
  void anIdOfTenKilobytesIsAnIdLikeAnyOther() {
    String id =
        new Random(1)
            .ints(10_000, 'a', 'z')
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    number.specificReply(ANN, id, "u1");
    String item =
        "{'from':'"
            + ANN
            + "','id':'"
            + id
            + "','context':{'id':'"
            + id
            + "'},'type':'text','text':{'body':'hi'}}";
    number
        .postValue(list("messages", item, item, item.replace(id, id + "z")))
        .expectReceipt(2, 1, 0);
    assertThat(number.events())
        .extracting(Published::kind)
        .containsExactly("specificreply", "specificreply", "default");
  }

  @Test
  void aSendersIdCannotAddASegmentOrAWildcard() {
    number.receive(text("a.b *#|%\\n", "hi"));
    assertThat(number.routes()).containsExactly("cbh P.from.a%2Eb%20%2A%23%7C%25%0A");
  }

  @Test
  void longContentIsCutOnKafkaAndWholeInTheLog() {
    String words = "é😀".repeat(400_000);
    number.receive(text(ANN, words), text(ANN, "next"));

    for (Published record : List.of(number.events().get(0), number.actions().get(0))) {
      assertThat(record.size()).isBetween(300 << 10, 900 << 10);
      assertThat(record.at("/truncated") + record.message().path("truncated"))
          .isEqualTo("truetrue");
      assertThat(words.startsWith(record.message().path("text").asText())).isTrue();
    }
    assertThat(number.events().get(1).has("/truncated")).isFalse();
    JsonNode listed = number.log("").get(1);
    assertThat(listed.path("truncated").asBoolean()).isTrue();
    assertThat(
            HTTP.get("/messages/" + listed.path("id").asText()).at("/message/text").equals(words))
        .isTrue();
  }

  @Test
  void tooManyItemsAreParkedAsOne() {
    String change =
        Meta.change(
            number.numberId(),
            list("messages", Collections.nCopies(3_000, "{}").toArray(String[]::new)));
    number.post(Meta.envelope(Meta.entry(change, change))).expectReceipt(0, 0, 1);
    assertThat(number.log("").at("/0/parked_reason").asText()).contains("limit of 5000");
  }

  @Test
  void aChangeWithTooManyItemsIsParkedAloneAndNamesTheSetting() {
    String tooLong = list("messages", Collections.nCopies(5_001, "{}").toArray(String[]::new));
    number
        .post(
            Meta.envelope(
                Meta.entry(
                    Meta.change(number.numberId(), tooLong),
                    Meta.change(number.numberId(), list("messages", text(ANN, "fine"))))))
        .expectReceipt(1, 0, 1);
    assertThat(number.log("&parked=true").at("/0/parked_reason").asText())
        .contains("limit of 5000", "SWITCHBOARD_LIMITS_REQUEST_ITEMS");
  }

  @Test
  void anItemThatPostgresRefusesIsParkedAloneAndCanBeRetried() {
    Postgres postgres = Shared.NODE.postgres();
    postgres.execute(
        "alter table outbox add constraint refusal check (value not like '%indigestible%') not"
            + " valid");
    try {
      number
          .postValue(list("messages", text(ANN, "a"), text(ANN, "indigestible"), text(ANN, "b")))
          .expectReceipt(2, 0, 1);
      String retry = "/messages/" + number.log("&parked=true").at("/0/id").asText() + "/retry";
      assertThat(HTTP.post(retry, "").expect(422).at("/detail"))
          .contains("stays parked", "refusal")
          .doesNotContain("indigestible");
    } finally {
      postgres.execute("alter table outbox drop constraint refusal");
    }
    HTTP.post("/messages/" + number.log("&parked=true").at("/0/id").asText() + "/retry", "")
        .expect(200);

    assertThat(number.actions())
        .extracting(action -> action.sequence() + action.at("/message"))
        .containsExactly("1a", "2b", "3indigestible");
    assertThat(Shared.NODE.output()).doesNotContain("indigestible");
  }
}
