package dev.switchboard.conversation;

import static dev.switchboard.conversation.Peers.NOW;
import static dev.switchboard.conversation.Peers.knownAs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.switchboard.platform.database.RecordingSql;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ConversationTransactionTest {
  private final List<String> log = new ArrayList<>();

  @Test
  void writesFollowTheFixedOrderWhateverTheOrderOfJoining() {
    run(
        transaction -> {
          List<WriteStep> backwards = new ArrayList<>(List.of(WriteStep.values()));
          Collections.reverse(backwards);
          backwards.forEach(step -> transaction.join(step, () -> log.add(step.name())));
          transaction.place(knownAs("ann")).conversation().nextSequence();
          log.add("decided");
        });
    assertLogStartsWith(
        "select known.key",
        "decided",
        "DEDUPE_KEYS",
        "FILES",
        "insert into conversation (",
        "insert into conversation_identifier",
        "CONVERSATIONS",
        "INTERACTION_REQUESTS",
        "NOTIFICATIONS",
        "BUS",
        "LOG",
        "SEND_RATE");
  }

  @Test
  void aTransactionThatChangesNothingOnlyLocks() {
    run(transaction -> {});
    assertLogStartsWith("select known.key");
  }

  @Test
  void nothingIsWrittenIfTheWorkFails() {
    assertThatThrownBy(
            () ->
                run(
                    transaction -> {
                      transaction.place(knownAs("ann"));
                      throw new IllegalArgumentException();
                    }))
        .isInstanceOf(IllegalArgumentException.class);
    assertLogStartsWith("select known.key");
  }

  @Test
  void aWriterCannotLockMoreConversations() {
    Function<ConversationLocks, Boolean> work =
        locks -> {
          locks
              .lockIfFree(List.of(knownAs("ann")), List.of())
              .join(WriteStep.BUS, () -> locks.lockWaiting(List.of(knownAs("bob"))));
          return true;
        };
    assertThatThrownBy(
            () ->
                ConversationLocks.run(
                    new ConversationRows(List.of()), RecordingSql.into(log), NOW, work))
        .isInstanceOf(IllegalStateException.class);
    assertLogStartsWith("select known.key");
  }

  @Test
  void aWriterCanJoinALaterStepButNotItsOwnOrAnEarlierOne() {
    run(
        transaction ->
            transaction.join(
                WriteStep.BUS,
                () -> {
                  transaction.join(WriteStep.LOG, () -> log.add("later"));
                  for (WriteStep late : List.of(WriteStep.FILES, WriteStep.BUS)) {
                    assertThatThrownBy(() -> transaction.join(late, () -> log.add("too late")))
                        .isInstanceOf(IllegalStateException.class);
                  }
                }));
    assertLogStartsWith("select known.key", "later");
  }

  @Test
  void aWriterGetsTheSurvivorOfAConversationThatWasMergedAfterItJoined() {
    List<UUID> written = new ArrayList<>();
    List<UUID> survivors = new ArrayList<>();
    run(
        transaction -> {
          survivors.add(transaction.place(knownAs("number")).conversation().id());
          Conversation younger = transaction.place(knownAs("user id")).conversation();
          transaction.join(WriteStep.LOG, () -> written.add(younger.id()));
          transaction.link(younger, knownAs("number"));
        });
    assertThat(written).isEqualTo(survivors);
    assertThat(log.get(log.size() - 1)).startsWith("delete from conversation where");
  }

  @Test
  void participantsOfOneTypeAreShared() {
    run(
        transaction ->
            assertThat(transaction.participant(StringBuilder.class, StringBuilder::new))
                .isSameAs(transaction.participant(StringBuilder.class, StringBuilder::new)));
  }

  private void run(Consumer<ConversationTransaction> work) {
    ConversationLocks.run(
        new ConversationRows(List.of()),
        RecordingSql.into(log),
        NOW,
        locks -> {
          work.accept(locks.lockIfFree(List.of(knownAs("ann")), List.of()));
          return true;
        });
  }

  private void assertLogStartsWith(String... beginnings) {
    assertThat(log)
        .zipSatisfy(
            List.of(beginnings), (entry, beginning) -> assertThat(entry).startsWith(beginning));
  }
}
