package dev.switchboard.inbound.api;

import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageLogIT {
  private static final String ANN = "27820000001";

  private final WhatsAppNumber number = WhatsAppNumber.create();

  private List<String> found(String filters) {
    return number
        .log(filters)
        .valueStream()
        .map(entry -> entry.at("/message/text").asText("parked"))
        .toList();
  }

  @Test
  void itFiltersAndPagesNewestFirst() {
    number.stubSession(ANN, "2026-12-21-LOG");
    number.receive(text(ANN, "one"), text("27820000002", "two"));
    String firstTime = number.log("").at("/0/received_at").asText();
    number.postValue(list("messages", text(ANN, "three"), "{}")).expectReceipt(1, 0, 1);
    String secondTime = number.log("").at("/0/received_at").asText();

    assertThat(found("")).containsExactly("parked", "three", "two", "one");
    assertThat(found("&peer=%2B27+82+000+0001")).containsExactly("three", "one");
    assertThat(found("&peer=27999")).isEmpty();
    assertThat(found("&stubref=2026-12-21-log")).containsExactly("three", "one");
    assertThat(found("&route_kind=unsolicited")).containsExactly("two");
    assertThat(found("&parked=false")).containsExactly("three", "two", "one");
    assertThat(found("&from=" + firstTime + "&to=" + secondTime)).containsExactly("two", "one");
    assertThat(found("&from=" + secondTime)).containsExactly("parked", "three");
    String next = HTTP.get("/messages?limit=3&profile=" + number.name()).at("/next");
    assertThat(found("&cursor=" + next)).containsExactly("one");
  }

  @Test
  void anEntryHasWhatWasPublishedAndOnlyItsOwnBytes() {
    String mine = text(ANN, "mine");
    number.receive(mine, text(ANN, "my neighbour"));
    Published event = number.events().get(0);
    String path = "/messages/" + event.at("/message/id");

    JsonNode entry = HTTP.get(path).expect(200).json();
    assertThat(List.of("route", "message", "data"))
        .allMatch(member -> entry.get(member).equals(event.value().get(member)));
    assertThat(entry.at("/paths/0").asText()).isEqualTo(event.path());
    assertThat(HTTP.get(path + "/raw").text()).isEqualTo(Http.json(mine));
    HTTP.post(path + "/retry", "").expect(409);
    HTTP.get("/messages/" + UUID.randomUUID()).expect(404);
    HTTP.get("/messages/not-an-id/raw").expect(404);
  }

  @ParameterizedTest
  @CsvSource({
    "stubrf=A,stubrf",
    "parked=maybe,parked",
    "from=yesterday,from",
    "route_kind=x,route_kind",
    "cursor=x,cursor",
    "limit=0,limit",
    "profile=a%00,profile"
  })
  void aBadFilterIsNamed(String query, String field) {
    assertThat(HTTP.get("/messages?" + query).expect(400).at("/field")).isEqualTo(field);
  }
}
