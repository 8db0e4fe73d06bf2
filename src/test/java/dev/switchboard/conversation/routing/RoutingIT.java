package dev.switchboard.conversation.routing;

import static dev.switchboard.harness.Meta.message;
import static dev.switchboard.harness.Meta.reply;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.platform.json.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The routing table, from HTTP to a Kafka consumer. */
class RoutingIT {
  private static final String ANN = "27820000001";
  private static final String QUESTION = "wamid.question";

  /** The table's rows for WhatsApp, best first. */
  enum Row {
    CHAT("chat", "CHATTED", "evt P.command.chat.target.CHATTED.from." + ANN),
    COMMAND("command", null, "evt P.command.help.target.me.from." + ANN),
    SPECIFICREPLY(
        "specificreply",
        null,
        "cbh P.specificreplyuuid.u1",
        "cbh P.from." + ANN + ".specificreplyuuid.u1"),
    NEXTREPLY("nextreply", "NEXT", "evt P.nextreply.NEXT"),
    STUBSESSION("stubsession", "SESSION", "evt P.stubsession.SESSION"),
    DEFAULT("default", "FALLBACK", "cbh P.from." + ANN),
    UNSOLICITED("unsolicited", null, "cbh P.from." + ANN);

    final String kind;
    final String stub;
    final String routes;

    Row(String kind, String stub, String... routes) {
      this.kind = kind;
      this.stub = stub;
      this.routes = String.join("; ", routes);
    }
  }

  /** Every row alone (against "unsolicited", which always fits) and against every row below it. */
  static Stream<org.junit.jupiter.params.provider.Arguments> pairs() {
    return Arrays.stream(Row.values())
        .flatMap(
            winner ->
                Arrays.stream(Row.values())
                    .filter(loser -> loser.compareTo(winner) > 0 || loser == Row.UNSOLICITED)
                    .map(loser -> org.junit.jupiter.params.provider.Arguments.of(winner, loser)));
  }

  @ParameterizedTest(name = "{0} beats {1}")
  @MethodSource("pairs")
  void theFirstRowThatFitsDecides(Row winner, Row loser) {
    Set<Row> fitting = java.util.EnumSet.of(winner, loser);
    WhatsAppNumber number =
        WhatsAppNumber.create(
            "'commands':true,'chat_routing':true",
            "'default_stubref':" + (fitting.contains(Row.DEFAULT) ? "'FALLBACK'" : "null"));
    if (fitting.contains(Row.STUBSESSION)) {
      number.stubSession(ANN, "SESSION");
    }
    if (fitting.contains(Row.NEXTREPLY)) {
      number.nextReply(ANN, "NEXT");
    }
    if (fitting.contains(Row.SPECIFICREPLY)) {
      number.specificReply(ANN, QUESTION, "u1");
    }

    number.receive(
        reply(
            ANN,
            winner == Row.CHAT
                ? "/chat CHATTED hello"
                : winner == Row.COMMAND ? "/help me" : "hello",
            QUESTION));

    assertThat(String.join("; ", number.routes())).isEqualTo(winner.routes);
    assertThat(number.events()).extracting(Published::kind).containsOnly(winner.kind);
    assertThat(number.actions())
        .extracting(
            action ->
                tuple(
                    action.key(), action.at("/action_name"), action.at("/message"), action.kind()))
        .isEqualTo(
            winner.stub == null
                ? List.of()
                : List.of(tuple(winner.stub, "_update_from_whatsapp", "hello", winner.kind)));
    if (fitting.contains(Row.NEXTREPLY)) {
      assertThat(HTTP.get(number.conversation(ANN)).json().path("nextreply").isNull())
          .as("the nextreply is used up")
          .isEqualTo(winner == Row.NEXTREPLY);
    }
  }

  @Test
  void recordsHaveTheDocumentedShape() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.stubSession(ANN, "2026-12-21-xxxx-ab12");
    String tap =
        "{'from':'"
            + ANN
            + "','id':'wamid.tap','timestamp':'1790000000','context':{'id':'wamid.q'},'type':'interactive','interactive':{'type':'button_reply','button_reply':{'id':'approve','title':'Yes'}}}";
    number
        .postValue(
            "'contacts':[{'wa_id':'"
                + ANN
                + "','profile':{'name':'Ann'}}],"
                + Meta.list("messages", tap))
        .expectReceipt(1, 0, 0);

    Published event = number.onlyEvent();
    String path = number.incoming() + ".stubsession.2026-12-21-XXXX-AB12";
    String message =
        """
        {'id':'%s','channel':'whatsapp','profile':'%s','peer':'27820000001','conversation_id':'%s','sequence':1,
         'from':'27820000001','from_name':'Ann','type':'choice','text':'Yes','choice':{'id':'approve','title':'Yes'},'attachments':[],
         'provider_message_id':'wamid.tap','reply_to':'wamid.q','sent_at':'2026-09-21T14:13:20.000Z','received_at':'%s'}
        """
            .formatted(
                event.at("/message/id"),
                number.name(),
                HTTP.get(number.conversation(ANN)).at("/conversation_id"),
                event.at("/time"));
    String data =
        "{'_incoming_whatsapp_data':{'message':'Yes','from':'27820000001','from_name':'Ann','to':'15550000001','whatsapp_profile_name':'"
            + number.name()
            + "','whatsapp_body':"
            + tap
            + "}}";
    String expectedEvent =
        """
        {'id':'%s','mechanism':'evt','time':'%s','path':'%s','message':%s,'data':%s,
         'route':{'kind':'stubsession','stubref':'2026-12-21-XXXX-AB12','action':'_update_from_whatsapp'}}
        """
            .formatted(event.at("/id"), event.at("/time"), path, message, data);
    assertThat(event.value()).isEqualTo(Json.read(Http.json(expectedEvent)));
    assertThat(event.key()).isEqualTo("whatsapp:" + number.name() + ":" + ANN);
    assertThat(event.at("/time")).matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}Z");
    assertThat(event.headers())
        .containsEntry("ce_id", event.at("/id"))
        .containsEntry("ce_subject", path)
        .containsEntry("ce_specversion", "1.0")
        .containsKeys("ce_source", "ce_type", "ce_time", "content-type");

    Published action = number.actions().get(0);
    String expectedAction =
        """
        {'id':'%s','stubref':'2026-12-21-XXXX-AB12','action_name':'_update_from_whatsapp','message':'Yes','inbound':%s,'data':%s,
         'cause':{'event_id':'%s','path':'%s','kind':'stubsession'}}
        """
            .formatted(action.headers().get("ce_id"), message, data, event.at("/id"), path);
    assertThat(action.value()).isEqualTo(Json.read(Http.json(expectedAction)));
    assertThat(List.of(event.at("/id"), action.at("/id"), event.at("/message/id")))
        .doesNotHaveDuplicates();
  }

  @Test
  void aNextReplyTakesOneMessageOfABatchAndLeavesTheStubSession() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.stubSession(ANN, "OLD");
    number.stubSession(ANN, "SESSION");
    HTTP.put(number.conversation(ANN) + "/nextreply", "{'stubref':'NEXT','feedback_action':'rate'}")
        .expect(200);

    number.receive(text(ANN, "one"), text(ANN, "two"));

    assertThat(number.actions())
        .extracting(action -> action.key() + " " + action.at("/action_name"))
        .containsExactly("NEXT rate", "SESSION _update_from_whatsapp");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'type':'reaction','reaction':{'message_id':'wamid.question','emoji':'x'}",
        "'type':'edit','edit':{'original_message_id':'wamid.a','message':{'type':'text','text':{'body':'/help'}}}",
        "'type':'revoke','revoke':{'original_message_id':'wamid.a'}",
        "'type':'request_welcome'",
        "'type':'hologram','hologram':{}"
      })
  void whatNobodyComposedSkipsTheFirstThreeRows(String content) {
    WhatsAppNumber number = WhatsAppNumber.create("'commands':true");
    number.stubSession(ANN, "SESSION");
    number.nextReply(ANN, "NEXT");
    number.specificReply(ANN, QUESTION, "u1");

    number.receive(
        message(ANN, "'context':{'id':'wamid.question'}," + content), text(ANN, "the answer"));

    assertThat(number.routes())
        .containsExactly("evt P.stubsession.SESSION", "evt P.nextreply.NEXT");
  }

  @Test
  void aSpecificReplyCanBeAnsweredManyTimesButOnlyInItsConversation() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.specificReply(ANN, QUESTION, "old");
    number.specificReply(ANN, QUESTION, "a.b c");

    number.receive(
        reply(ANN, "yes", QUESTION),
        reply(ANN, "no", QUESTION),
        reply("27820000002", "me too", QUESTION));

    List<Published> ann =
        number.events().stream().filter(event -> event.key().endsWith(ANN)).toList();
    assertThat(ann).extracting(Published::sequence).containsExactly(1L, 1L, 2L, 2L);
    assertThat(ann)
        .extracting(Published::path)
        .allMatch(path -> path.endsWith(".specificreplyuuid.a%2Eb%20c"));
    assertThat(ann).extracting(event -> event.at("/id")).doesNotHaveDuplicates();
    assertThat(ann.get(0).message()).isEqualTo(ann.get(1).message());
    assertThat(number.routes()).contains("cbh P.from.27820000002");
  }

  @Test
  void expiredAndCancelledRecordsRouteNothing() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String ann = number.conversation(ANN);
    HTTP.post(
            ann + "/specificreplies",
            "{'provider_message_id':'wamid.question','specificreply_uuid':'u','timeout_hours':0.00001}")
        .expect(201);
    HTTP.put(ann + "/nextreply", "{'stubref':'NEXT','timeout_minutes':0.001}").expect(200);
    HTTP.put(ann + "/stubsession", "{'stubref':'SESSION','timeout_hours':0.00005}").expect(200);
    Wait.until("the stubsession's expiry", () -> HTTP.get(ann).json().path("stubsession").isNull());
    number.receive(reply(ANN, "late", QUESTION));

    number.stubSession(ANN, "SESSION");
    number.nextReply(ANN, "NEXT");
    HTTP.delete(ann + "/stubsession").expect(204);
    HTTP.delete(ann + "/nextreply").expect(204);
    number.receive(text(ANN, "cancelled"));

    assertThat(number.events())
        .extracting(Published::kind)
        .containsExactly("unsolicited", "unsolicited");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "/demo; evt P.command.demo.target..from",
        "/DeMo\\n\\t Big rest; evt P.command.demo.target.Big.from",
        "/a.b*#|% x.y.*; evt P.command.a%2Eb%2A%23%7C%25.target.x%2Ey%2E%2A.from",
        "/go\\u00a0there; evt P.command.go.target.there.from",
        "/b\\u0007ell é; evt P.command.b%07ell.target.é.from",
        "/help@someone; evt P.command.help@someone.target..from",
        "/chat not.a.stubref hi; evt P.command.chat.target.not%2Ea%2Estubref.from",
        "/; cbh P.from",
        "/ help; cbh P.from",
        "say /help; cbh P.from"
      })
  void commandsBecomePathsThatNoSenderCanBend(String typed, String route) {
    WhatsAppNumber number = WhatsAppNumber.create("'commands':true,'chat_routing':true");
    number.receive(text(ANN, typed));
    assertThat(number.routes()).containsExactly(route + "." + ANN);
    assertThat(number.actions()).isEmpty();
  }

  @Test
  void longCommandsAndTargetsAreCutAtWholeCharacters() {
    WhatsAppNumber number = WhatsAppNumber.create("'commands':true");
    number.receive(text(ANN, "/" + "😀".repeat(40) + " " + "😀".repeat(200)));
    assertThat(number.routes())
        .containsExactly(
            "evt P.command." + "😀".repeat(32) + ".target." + "😀".repeat(128) + ".from." + ANN);
  }

  @Test
  void commandsNeedTheirFlagsAndATextMessage() {
    WhatsAppNumber number = WhatsAppNumber.create("'chat_routing':true");
    number.receive(text(ANN, "/chat STUB hi"));
    number.save("'commands':true");
    number.receive(
        text(ANN, "/chat STUB hi"),
        message(ANN, "'type':'image','image':{'id':'1','caption':'/help'}"));
    number.save("'commands':true,'chat_routing':true");
    number.receive(text(ANN, "/CHAT 2026-12-21-abcd-ef12  two  words"));

    assertThat(number.events())
        .extracting(Published::kind)
        .containsExactly("unsolicited", "command", "unsolicited", "chat");
    assertThat(number.actions())
        .extracting(action -> action.key() + "|" + action.at("/message"))
        .containsExactly("2026-12-21-ABCD-EF12|two  words");
  }
}
