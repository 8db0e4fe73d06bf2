package dev.switchboard.provider.whatsapp;

import static dev.switchboard.harness.Meta.anonymous;
import static dev.switchboard.harness.Meta.list;
import static dev.switchboard.harness.Meta.message;
import static dev.switchboard.harness.Meta.reply;
import static dev.switchboard.harness.Meta.text;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.WhatsAppNumber;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One person is one conversation under all their identifiers. */
class WhatsAppIdentityIT {
  private static final String ANN = "27820000001";
  private static final String USER = "ZA.4815162342";
  private static final String HELLO = "'type':'text','text':{'body':'hello'}";

  private final WhatsAppNumber number = WhatsAppNumber.create();

  private static String byUserId(String user) {
    return anonymous("'from_user_id':'" + user + "'," + HELLO);
  }

  private static String byBoth(String phone, String user) {
    return message(phone, "'from_user_id':'" + user + "'," + HELLO);
  }

  private List<String> places() {
    return number.events().stream()
        .map(event -> event.at("/message/peer") + "#" + event.sequence() + " " + event.kind())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'from_user_id':'ZA.4815162342',",
        "'from':'','from_user_id':'ZA.4815162342',",
        "'from':null,",
        ""
      })
  void aSenderWithoutAPhoneNumberIsKnownByUserId(String sender) {
    number
        .postValue(
            "'contacts':[{'wa_id':'','user_id':'"
                + USER
                + "','profile':{'name':'Ann'}}],"
                + list("messages", anonymous(sender + HELLO)))
        .expectReceipt(1, 0, 0);

    assertThat(number.routes()).containsExactly("cbh P.from.ZA%2E4815162342");
    assertThat(
            List.of(
                number.onlyEvent().at("/message/from"),
                number.onlyEvent().at("/message/from_name")))
        .containsExactly(USER, "Ann");
  }

  @Test
  void blankNumbersDoNotMakeTwoPeopleOne() {
    number.receive(byBoth("", "ZA.1"), byBoth("", "ZA.2"));
    assertThat(places()).containsExactlyInAnyOrder("ZA.1#1 unsolicited", "ZA.2#1 unsolicited");
  }

  @Test
  void theNumberMayAppearAndVanish() {
    number.stubSession(ANN, "ORDER");
    number
        .postValue(
            "'contacts':[{'wa_id':'"
                + ANN
                + "','user_id':'"
                + USER
                + "','parent_user_id':'ZA.ENT.7'}],"
                + list("messages", text(ANN, "hi")))
        .expectReceipt(1, 0, 0);
    number.receive(byUserId(USER));

    assertThat(places()).containsExactly(ANN + "#1 stubsession", ANN + "#2 stubsession");
    assertThat(HTTP.get(number.conversation(USER)).json().get("identifiers"))
        .extracting(JsonNode::asText)
        .containsExactlyInAnyOrder(ANN, USER, "ZA.ENT.7");
  }

  @ParameterizedTest
  @CsvSource({
    "5511987654321,551187654321",
    "551187654321,5511987654321",
    "525512345678,5215512345678",
    "5491123456789,541123456789"
  })
  void bothFormsOfANumberAreOneConversation(String dialled, String seen) {
    number.stubSession(dialled, "ORDER");
    number.receive(text(seen, "oi"));
    assertThat(places()).containsExactly(dialled + "#1 stubsession");
    assertThat(number.onlyEvent().at("/message/from")).isEqualTo(seen);
  }

  @Test
  void aBrazilianLandlineIsNotTheMobileWithANineInFront() {
    number.stubSession("5511932654321", "ORDER");
    number.receive(text("551132654321", "oi"));
    assertThat(places()).containsExactly("551132654321#1 unsolicited");
  }

  @Test
  void whenTwoConversationsTurnOutToBeOneTheOlderSurvives() {
    number.receive(text(ANN, "1"));
    number.stubSession(ANN, "OLDER");
    number.receive(byUserId(USER), byUserId(USER), byUserId(USER));
    number.stubSession(USER, "NEWER");
    number.specificReply(USER, "wamid.q", "u1");

    number.receive(byBoth(ANN, USER), reply(ANN, "yes", "wamid.q"), byUserId(USER));

    assertThat(places().subList(4, 8))
        .containsExactly(
            ANN + "#4 stubsession",
            ANN + "#5 specificreply",
            ANN + "#5 specificreply",
            ANN + "#6 stubsession");
    assertThat(number.events())
        .filteredOn(event -> event.has("/merged_from"))
        .extracting(event -> event.sequence() + " " + event.at("/merged_from"))
        .containsExactly("4 " + USER);
    assertThat(number.actions()).extracting(Published::key).containsExactly("NEWER", "NEWER");
    assertThat(number.log("&peer=" + ANN)).hasSize(7);
  }

  @Test
  void conversationsOpenedInOneBatchCanMergeInIt() {
    number.receive(byUserId(USER), text(ANN, "hi"), byBoth(ANN, USER));
    number.receive(text(ANN, "again"));
    assertThat(places())
        .containsExactlyInAnyOrder(
            USER + "#1 unsolicited",
            ANN + "#1 unsolicited",
            USER + "#2 unsolicited",
            USER + "#3 unsolicited");
  }

  @ParameterizedTest
  @ValueSource(strings = {"wa_id", "new_wa_id"})
  void aChangedNumberTakesTheConversationAlongAndIsReleased(String field) {
    number.stubSession(ANN, "ORDER");
    number.receive(
        message(
            ANN,
            "'type':'system','system':{'type':'user_changed_number','"
                + field
                + "':'27830000009','user_id':'ZA.new','previous_user_id':'"
                + USER
                + "'}"));
    number.receive(text("27830000009", "me"), byUserId("ZA.new"));
    // A message from before the change, delivered late, must not tie the old number again.
    number.receive(byBoth(ANN, USER));
    number.receive(byBoth(ANN, "ZA.stranger"));

    assertThat(places())
        .containsExactlyInAnyOrder(
            ANN + "#1 stubsession",
            ANN + "#2 stubsession",
            ANN + "#3 stubsession",
            ANN + "#4 stubsession",
            ANN + "#1 unsolicited");
    assertThat(HTTP.get(number.conversation(ANN)).at("/conversation_id"))
        .isNotEqualTo(HTTP.get(number.conversation("27830000009")).at("/conversation_id"));
  }

  @Test
  void aChangedUserIdIsNamedOnlyInSystem() {
    number.stubSession(USER, "ORDER");
    number.receive(
        anonymous(
            "'type':'system','system':{'type':'user_changed_user_id','previous_user_id':'"
                + USER
                + "','user_id':'ZA.new'}"),
        byUserId("ZA.new"));
    assertThat(places()).containsExactly(USER + "#1 stubsession", USER + "#2 stubsession");
  }

  @Test
  void aGroupIsOneConversationApartFromItsMembers() {
    number.stubSession(ANN, "PRIVATE");
    number.receive(
        message(ANN, "'group_id':'1203@g.us'," + HELLO),
        message("27820000002", "'group_id':'1203@g.us'," + HELLO));

    assertThat(places()).containsExactly("1203@g.us#1 unsolicited", "1203@g.us#2 unsolicited");
    assertThat(number.routes()).containsOnly("cbh P.from.1203@g%2Eus");
    assertThat(number.events())
        .extracting(event -> event.at("/message/from"))
        .containsExactly(ANN, "27820000002");
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 18, 20, 22, 32})
  void aReplyMayQuoteTheOtherFormOfAnId(int tokenLength) {
    String token = "0123456789ABCDEF".repeat(2).substring(0, tokenLength);
    number.specificReply(ANN, wamid(ANN, token), "u1");

    number.receive(
        reply(ANN, "yes", wamid(USER, token)),
        reply(ANN, "other", wamid(USER, token.replace('0', 'F'))),
        reply(ANN, "garbage", "wamid.%%%"));

    assertThat(number.events())
        .extracting(Published::kind)
        .containsExactly("specificreply", "specificreply", "unsolicited", "unsolicited");
  }

  @Test
  void aTokenThatFitsTwoRecordsDecidesNothingButAnExactIdDoes() {
    String token = "711925A917099AEE3F";
    number.stubSession(ANN, "ORDER");
    number.specificReply(ANN, wamid(ANN, token), "u1");
    number.specificReply(ANN, wamid("ZA.other", token), "u2");

    number.receive(reply(ANN, "a", wamid(USER, token)), reply(ANN, "b", wamid(ANN, token)));

    assertThat(number.routes()).startsWith("evt P.stubsession.ORDER", "cbh P.specificreplyuuid.u1");
  }

  private static String wamid(String peer, String token) {
    ByteBuffer bytes = ByteBuffer.allocate(peer.length() + token.length() + 10);
    bytes.put(new byte[] {0x1C, 0x18, (byte) peer.length()}).put(peer.getBytes(UTF_8));
    bytes
        .put(new byte[] {0x15, 0x02, 0x00, 0x11, 0x18, (byte) token.length()})
        .put(token.getBytes(UTF_8));
    return "wamid." + Base64.getEncoder().encodeToString(bytes.array());
  }
}
