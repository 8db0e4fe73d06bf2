package dev.switchboard.console;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import java.util.List;
import java.util.stream.Stream;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleSearchIT {
  private static final Operator OPERATOR = Operator.of(Shared.NODE);
  private static final String BEA = "27839990001";
  private static final String CY = "27839990002";
  private static final WhatsAppNumber NUMBER = WhatsAppNumber.create("'commands':true");
  private static final Inbox INBOX = Inbox.create();

  @BeforeAll
  static void fillTheLog() {
    NUMBER.receive(Meta.text(BEA, "first"));
    NUMBER.stubSession(BEA, "2026-12-21-FIND-ME");
    NUMBER.specificReply(CY, "wamid.asked", "Search.17");
    NUMBER.receive(
        Meta.text(BEA, "second"), Meta.reply(CY, "yes", "wamid.asked"), Meta.text(CY, "/locate 7"));
    NUMBER.postValue(Meta.list("messages", "{}")).expectReceipt(0, 0, 1);
    INBOX.post(Inbox.mail("mail", "From: Di.Ng+x@Search.example")).expectReceipt(1, 0, 0);
  }

  private static List<String> found(String query) {
    return OPERATOR.page("/messages?" + query).select(".log .words").eachText();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "27839990001 | second,first",
        "+27 83 999-0001 | second,first",
        "2026-12-21-find-me | second",
        "DI.NG+X@search.example | Order — mail",
        "search.17 | yes",
        "/locate | /locate 7",
        "P.stubsession.2026-12-21-FIND-ME | second",
        "stubsession.2026-12-21-FIND-ME | second",
        "P.from.# | first",
        "P.from.#.specificreplyuuid.Search%2E17 | yes",
        "P.command.#.target.7.* | /locate 7",
        "P.* | /locate 7,yes,second,first",
        "'#.#.#.#.#.#.#.2026-12-21-FIND-ME' | second",
        "stubber.systems.notifications.email.incoming.#.from.di%2Eng+x@search%2Eexample | Order —"
            + " mail",
        "from.di%2Eng+x@search%2Eexample | Order — mail",
        "P.nextreply.* | ",
        "0839990001 | ",
        "x'); select 1; -- | "
      })
  void aValueOrAPathFindsItsMessages(String search, String expected) {
    assertThat(
            String.join(
                ",", found("q=" + Operator.encoded(search.replaceFirst("^P", NUMBER.incoming())))))
        .isEqualTo(expected == null ? "" : expected);
  }

  @Test
  void theIdOfAMessageOrOfItsRecordsFindsIt() {
    Published action = NUMBER.actions().get(0);

    for (String pointer : List.of("/id", "/cause/event_id", "/inbound/id")) {
      assertThat(found("q=" + action.at(pointer))).containsExactly("second");
    }
  }

  @Test
  void filtersNarrowIt() {
    String own = "profile=" + NUMBER.name();

    assertThat(found(own)).hasSize(5);
    assertThat(found(own + "&route=parked"))
        .containsExactly(NUMBER.log("&parked=true").at("/0/parked_reason").asText());
    assertThat(found(own + "&route=unsolicited&q=" + BEA)).containsExactly("first");
    assertThat(found(own + "&channel=email")).isEmpty();
    assertThat(found(own + "&until=2001-01-01T00:00")).isEmpty();
  }

  @Test
  void pagesMissNothingAndALongSearchSaysWhereItPaused() {
    WhatsAppNumber busy = WhatsAppNumber.create("'commands':true");
    busy.receive(Meta.text("27839990003", "/rare needle"), Meta.text("27839990003", "/rare hay"));
    // Copies in the log alone, so that Kafka's readers are spared them.
    Shared.NODE
        .postgres()
        .execute(
            """
            insert into message_log (id, channel, profile, received_at, raw, conversation_id, route_kind, mechanism, paths, event_body)
            select (left(id::text, 19) || 'bfff-ffffffff' || lpad(to_hex(n), 4, '0'))::uuid, channel, profile, received_at, '', conversation_id, route_kind, mechanism, paths, '{}'
            from message_log, generate_series(1, 5100) as n where id = '%s'
            """
                .formatted(busy.log("").at("/0/id").asText()));

    Document paused =
        OPERATOR.page(
            "/messages?q=" + Operator.encoded(busy.incoming() + ".command.#.target.needle.*"));
    assertThat(paused.select(".log a")).isEmpty();
    assertThat(paused.text()).contains("The search paused").doesNotContain("No message matches");
    assertThat(
            OPERATOR
                .page(paused.expectFirst("[rel=next]").attr("href"))
                .select(".log .words")
                .eachText())
        .containsExactly("/rare needle");

    Document first = OPERATOR.page("/messages?profile=" + busy.name());
    Document second = OPERATOR.page(first.expectFirst("[rel=next]").attr("href"));
    assertThat(
            Stream.of(first, second)
                .flatMap(
                    page ->
                        page.select(".log a").eachAttr("id").stream()
                            .map(id -> id.substring("line-".length()))))
        .containsExactlyElementsOf(
            busy.log("&limit=100").valueStream().map(entry -> entry.path("id").asText()).toList());
    HTTP.delete(busy.conversation("27839990003")).expect(204);
  }
}
