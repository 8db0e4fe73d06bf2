package dev.switchboard.conversation.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.profile.RoutingOptions;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each test of a row also gives the message everything that the later rows would match. */
class RoutingTableTest {
  private static final ProfileId PROFILE = new ProfileId("chat", "acme");
  private static final String P = "root.chat.incoming.acme.";

  private final RoutingTable table = new RoutingTable("root");
  private final Content.Builder content = new Content.Builder();
  private boolean commands = true;
  private boolean chatRouting = true;
  private String automatic;
  private String specificReply = "u.1";
  private StubBinding nextReply = new StubBinding("next", "answer", Instant.EPOCH, null);
  private StubBinding stubSession = new StubBinding("session", null, Instant.EPOCH, null);
  private Stubref addressed = Stubref.of("2026-12-21-AB");
  private Stubref defaultStub = Stubref.of("desk");

  RoutingTableTest() {
    content.type = MessageType.TEXT;
  }

  @Test
  void row1aChatGoesToTheNamedStubWithOnlyTheWords() {
    RoutingDecision decision = route("/chat 2026-12-21-ab hello there");
    assertThat(decision.route())
        .isEqualTo(
            new Route(
                RouteKind.CHAT,
                "2026-12-21-AB",
                "_update_from_chat",
                "chat",
                "2026-12-21-ab",
                null));
    assertPublishes(decision, Mechanism.EVT, "command.chat.target.2026-12-21-ab.from.ann%2E1");
    assertThat(decision.actionMessage()).isEqualTo("hello there");
  }

  @Test
  void row1aNeedsAValidStubrefAndChatRouting() {
    assertThat(route("/chat no!").route().kind()).isEqualTo(RouteKind.COMMAND);
    chatRouting = false;
    assertThat(route("/chat desk").route().kind()).isEqualTo(RouteKind.COMMAND);
  }

  @Test
  void row1bACommandIsPublishedWithoutAnAction() {
    RoutingDecision decision = route("/Demo@OurBot A.b more");
    assertThat(decision.route())
        .isEqualTo(new Route(RouteKind.COMMAND, null, null, "demo", "A.b", null));
    assertPublishes(decision, Mechanism.EVT, "command.demo.target.A%2Eb.from.ann%2E1");
    assertPublishes(route("/demo"), Mechanism.EVT, "command.demo.target..from.ann%2E1");
  }

  @Test
  void row1bCutsALongNameAndTarget() {
    Route route = route("/" + "n".repeat(40) + " " + "t".repeat(200)).route();
    assertThat(route.command()).hasSize(32);
    assertThat(route.target()).hasSize(128);
  }

  @Test
  void row1bSkipsWhatIsNotOurCommand() {
    assertThat(List.of("/", "/ demo", " /demo", "/demo@otherbot", "/@ourbot"))
        .allSatisfy(
            text -> assertThat(route(text).route().kind()).isEqualTo(RouteKind.SPECIFICREPLY));
    content.type = MessageType.IMAGE;
    assertThat(route("/demo").route().kind()).isEqualTo(RouteKind.SPECIFICREPLY);
    content.type = MessageType.TEXT;
    commands = false;
    assertThat(route("/demo").route().kind()).isEqualTo(RouteKind.SPECIFICREPLY);
  }

  @Test
  void row2ASpecificReplyHasTwoPathsAndNoAction() {
    RoutingDecision decision = route("yes");
    assertThat(decision.route())
        .isEqualTo(new Route(RouteKind.SPECIFICREPLY, null, null, null, null, "u.1"));
    assertPublishes(
        decision, Mechanism.CBH, "specificreplyuuid.u%2E1", "from.ann%2E1.specificreplyuuid.u%2E1");
  }

  @Test
  void row3ANextReplyRunsItsFeedbackAction() {
    specificReply = null;
    RoutingDecision decision = route("yes");
    assertThat(decision.route()).isEqualTo(Route.toStub(RouteKind.NEXTREPLY, "next", "answer"));
    assertPublishes(decision, Mechanism.EVT, "nextreply.next");
    assertThat(decision.actionMessage()).isEqualTo("yes");
  }

  @Test
  void row4AStubSessionRunsTheChannelsActionByDefault() {
    specificReply = null;
    nextReply = null;
    RoutingDecision decision = route(null);
    assertThat(decision.route())
        .isEqualTo(Route.toStub(RouteKind.STUBSESSION, "session", "_update_from_chat"));
    assertPublishes(decision, Mechanism.EVT, "stubsession.session");
    assertThat(decision.actionMessage()).isEmpty();
  }

  @Test
  void whatIsNotAReplySkipsRows1To3() {
    for (MessageType type :
        List.of(
            MessageType.REACTION,
            MessageType.EDIT,
            MessageType.REVOKE,
            MessageType.SYSTEM,
            MessageType.UNSUPPORTED)) {
      content.type = type;
      assertThat(route("/demo").route().kind()).as(type.label()).isEqualTo(RouteKind.STUBSESSION);
    }
  }

  @Test
  void row5AnAddressNamesTheStub() {
    removeRecords();
    RoutingDecision decision = route("hello");
    assertThat(decision.route())
        .isEqualTo(Route.toStub(RouteKind.STUBADDRESS, "2026-12-21-AB", "_update_from_chat"));
    assertPublishes(decision, Mechanism.EVT, "stubaddress.2026-12-21-AB");
  }

  @Test
  void row6GoesToTheDefaultStubOrIsUnsolicited() {
    removeRecords();
    addressed = null;
    assertThat(route("hello").route())
        .isEqualTo(Route.toStub(RouteKind.DEFAULT, "desk", "_update_from_chat"));
    assertPublishes(route("hello"), Mechanism.CBH, "from.ann%2E1");
    defaultStub = null;
    assertThat(route("hello").route()).isEqualTo(Route.of(RouteKind.UNSOLICITED));
    assertPublishes(route("hello"), Mechanism.CBH, "from.ann%2E1");
  }

  @Test
  void anAutomaticAnswerIsRecognisedBeforeRow1() {
    automatic = "bounce";
    assertThat(route("/demo").route()).isEqualTo(Route.of(RouteKind.AUTOMATIC));
    assertPublishes(route("/demo"), Mechanism.EVT, "automatic.bounce");
  }

  @Test
  void aStatusNamesTheSendingStubButHasNoAction() {
    assertThat(table.status(PROFILE, "sent", "ann.1", "order"))
        .isEqualTo(
            new RoutingDecision(
                new Route(RouteKind.STATUS, "order", null, null, null, null),
                Mechanism.EVT,
                List.of("root.chat.status.acme.sent.to.ann%2E1"),
                ""));
  }

  @Test
  void aNoticeCannotAddAWildcardToItsPath() {
    assertThat(table.notice(PROFILE, "new.*"))
        .isEqualTo(
            new RoutingDecision(
                Route.of(RouteKind.NOTICE),
                Mechanism.EVT,
                List.of("root.chat.notice.acme.new%2E%2A"),
                ""));
  }

  private void removeRecords() {
    specificReply = null;
    nextReply = null;
    stubSession = null;
  }

  private RoutingDecision route(String text) {
    content.text = text;
    return table.message(
        PROFILE,
        new RoutingOptions(commands, chatRouting, "ourbot", defaultStub, false, true),
        new RoutableMessage(content.sentBy("someone"), "ann.1", addressed, automatic),
        new LiveRecords(specificReply, nextReply, stubSession));
  }

  private static void assertPublishes(
      RoutingDecision decision, Mechanism mechanism, String... paths) {
    assertThat(decision.mechanism()).isEqualTo(mechanism);
    assertThat(decision.paths()).isEqualTo(Stream.of(paths).map(path -> P + path).toList());
  }
}
