package dev.switchboard.harness;

import java.util.HashSet;
import java.util.Set;

/** Shows that the intake holds a reply back for the id of the message that it quotes. */
public final class HeldReplies {
  private HeldReplies() {}

  /** The intake locks the conversation each time that it checks whether a held reply may go. */
  public static void awaitChecks(String profile, String peer) {
    String locker = "select xmax from conversation where profile = '%s' and peer = '%s'";
    Set<String> lockers = new HashSet<>();
    Wait.until(
        "the intake to check the reply again",
        () -> {
          lockers.addAll(Shared.NODE.postgres().column(locker.formatted(profile, peer)));
          return lockers.size() > 4;
        });
  }
}
