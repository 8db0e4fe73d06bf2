package dev.switchboard.conversation;

import static dev.switchboard.conversation.Peers.NOW;
import static dev.switchboard.conversation.Peers.PROFILE;
import static dev.switchboard.conversation.Peers.identifiers;
import static dev.switchboard.conversation.Peers.key;
import static dev.switchboard.conversation.Peers.knownAs;
import static dev.switchboard.conversation.Peers.lookup;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.conversation.ConversationTransaction.Placement;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Ids;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IdentitiesTest {
  private final Conversation oldest = stored("number");
  private final Conversation middle = stored("user id");
  private final Conversation youngest = stored("other id");
  private final Identities identities =
      new Identities(
          NOW,
          List.of(
              new Identities.LockedKey(key("other id"), youngest),
              new Identities.LockedKey(key("user id"), middle),
              new Identities.LockedKey(key("number"), oldest),
              new Identities.LockedKey(key("held elsewhere"), null)),
          List.of(),
          ids -> List.of());

  @Test
  void anUnknownPersonGetsOneConversationUnderAllTheirIdentifiers() {
    Conversation opened = place(knownAs("new number", "new id")).conversation();
    assertThat(opened.peer()).isEqualTo("new number");
    assertThat(place(knownAs("new id")).conversation()).isSameAs(opened);
    assertThat(identities.added).containsOnlyKeys(key("new number"), key("new id"));
  }

  @Test
  void aKnownPersonGainsAnIdentifierWithoutAMerge() {
    assertThat(place(knownAs("new id", "number"))).isEqualTo(new Placement(oldest, List.of()));
    assertThat(identities.added).containsOnlyKeys(key("new id"));
    assertThat(identities.merges).isEmpty();
  }

  @Test
  void theOlderConversationSurvivesAndItsSequenceContinuesAboveBoth() {
    oldest.sequence = 3;
    middle.sequence = 7;
    assertThat(place(knownAs("user id", "number")))
        .isEqualTo(new Placement(oldest, List.of(middle)));
    assertThat(oldest.nextSequence()).isEqualTo(8);
    assertThat(oldest.peer()).isEqualTo("number");
    assertThat(place(knownAs("user id")).conversation()).isSameAs(oldest);
  }

  @Test
  void theNewerLiveRecordOfEachKindWins() {
    oldest.stubSession = new StubBinding("older", null, NOW.minusSeconds(20), null);
    middle.stubSession = new StubBinding("newer", null, NOW.minusSeconds(10), null);
    oldest.nextReply = new StubBinding("live", null, NOW.minusSeconds(20), NOW.plusSeconds(1));
    middle.nextReply = new StubBinding("expired", null, NOW.minusSeconds(10), NOW);
    place(knownAs("user id", "number"));
    assertThat(oldest.stubSession().stubref()).isEqualTo("newer");
    assertThat(oldest.nextReply().stubref()).isEqualTo("live");
  }

  @Test
  void theWindowAndReplyContextComeFromTheLaterMessage() {
    oldest.openWindow(NOW.minusSeconds(20));
    oldest.setReplyContext("old topic");
    middle.openWindow(NOW.minusSeconds(10));
    middle.setReplyContext("new topic");
    place(knownAs("user id", "number"));
    assertThat(oldest.windowOpenedAt).isEqualTo(NOW.minusSeconds(10));
    assertThat(oldest.replyContext()).isEqualTo("new topic");
  }

  @Test
  void aChainOfMergesLeadsToTheLastSurvivor() {
    place(knownAs("other id", "user id"));
    place(knownAs("other id", "number"));
    assertThat(youngest.id()).isEqualTo(oldest.originalId());
    assertThat(identities.withId(youngest.originalId())).isSameAs(oldest);
    assertThat(oldest.allIds()).containsExactly(oldest.id, middle.id, youngest.id);
    assertThat(identities.merges)
        .containsExactly(Map.entry(youngest.id, middle.id), Map.entry(middle.id, oldest.id));
  }

  @Test
  void aLateItemDoesNotBringBackAReleasedNumber() {
    PeerIdentifiers.Person moved =
        new PeerIdentifiers.Person(identifiers("new number"), id -> true);
    new IdentifierRules(identities)
        .change(lookup(PeerIdentifiers.changed(identifiers("number", "new number"), moved)));
    assertThat(identities.removedKeys).containsExactly(key("number"));

    assertThat(place(knownAs("number", "new number")).conversation()).isSameAs(oldest);
    Conversation nextOwner = place(knownAs("number")).conversation();
    assertThat(nextOwner).isNotSameAs(oldest);
    assertThat(place(knownAs("number", "new number"))).isEqualTo(new Placement(oldest, List.of()));
  }

  @Test
  void aThreadIsFoundByItsFirstKnownIdentifierAndNeverMerged() {
    PeerLookup reply =
        lookup(
            PeerIdentifiers.firstKnownOf(
                "unused",
                identifiers("unknown", "user id", "number"),
                identifiers("own id", "other id")));
    assertThat(identities.firstKnown(reply)).isSameAs(middle);
    assertThat(identities.merges).isEmpty();
    assertThat(identities.added).containsOnlyKeys(key("own id"));
  }

  @Test
  void aMoveIsRecognisedOnlyOnce() {
    PeerLookup move =
        lookup(
            PeerIdentifiers.moved(
                "number", Identifier.exact("number"), Identifier.exact("new chat")));
    assertThat(identities.movedFrom(move)).containsSame(oldest);
    place(move);
    assertThat(identities.movedFrom(move)).isEmpty();
  }

  @Test
  void aLookupIsBusyIfAnyOfItsConversationsIsLockedElsewhere() {
    assertThat(identities.isBusy(knownAs("number", "held elsewhere"))).isTrue();
    assertThat(identities.isBusy(knownAs("number", "unknown"))).isFalse();
  }

  private Placement place(PeerLookup lookup) {
    return new IdentifierRules(identities).place(lookup);
  }

  private static Conversation stored(String peer) {
    return new Conversation(Ids.next(NOW), PROFILE, peer);
  }
}
