package dev.switchboard.faults;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Compares what became of each notification with the providers' own records. */
final class SendingChecker {
  /** A call that a kill interrupts began at most this long before it, on a loaded machine. */
  private static final Duration LONGEST_CALL = Duration.ofSeconds(3);

  /**
   * A notification that got its 202.
   *
   * @param number its place in its conversation
   * @param lastMet the fault that its last call met at the provider, or null if none arrived
   * @param lastCall when Switchboard began its last call
   */
  record Sent(
      String token,
      String conversation,
      int number,
      String status,
      Weather lastMet,
      Instant lastCall) {}

  private SendingChecker() {}

  /** Each kill is the time at which a node was found dead. */
  static List<String> violations(List<Sent> sent, List<String> delivered, List<Instant> kills) {
    List<String> found = new ArrayList<>();
    Map<String, Sent> byToken = sent.stream().collect(Collectors.toMap(Sent::token, one -> one));
    Map<String, Integer> highest = new HashMap<>();
    Set<String> seen = new HashSet<>();
    for (String token : delivered) {
      Sent one = byToken.get(token);
      if (one == null) {
        found.add("invented: " + token);
      } else if (!seen.add(token)) {
        found.add("twice: " + one);
      } else if (highest.merge(one.conversation(), one.number(), Math::max) != one.number()) {
        found.add("out of order: " + one);
      }
    }
    for (Sent one : sent) {
      boolean explained =
          switch (one.status()) {
            case "sent", "delivered" -> seen.contains(one.token());
            case "failed" -> !seen.contains(one.token()) && failedInAStatus(one);
            case "unknown" ->
                one.lastMet() == Weather.BARE_5XX
                    || one.lastMet() == Weather.CUT
                    || kills.stream().anyMatch(kill -> wasInFlight(one, kill));
            default -> false;
          };
      if (!explained) {
        found.add("unexplained: " + one);
      }
    }
    return found;
  }

  /** Every other refusal comes in the answer, and must leave the message queued. */
  private static boolean failedInAStatus(Sent one) {
    return one.lastMet() == Weather.ACCOUNT && one.conversation().startsWith("whatsapp");
  }

  private static boolean wasInFlight(Sent one, Instant kill) {
    return one.lastCall().isBefore(kill) && one.lastCall().plus(LONGEST_CALL).isAfter(kill);
  }
}
