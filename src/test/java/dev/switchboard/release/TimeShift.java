package dev.switchboard.release;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Moves a dump's times, so that it always seems to have been written a while ago. */
record TimeShift(long minutes) {
  /** Every lease and retry in a dump has run out by then, and no routing record has. */
  private static final Duration DOWNTIME = Duration.ofMinutes(15);

  private static final Pattern TIME =
      Pattern.compile("(\"to_time\":\")?(\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d)(?=:\\d\\d)");

  static TimeShift since(Instant written) {
    return new TimeShift(Duration.between(written, Instant.now()).minus(DOWNTIME).toMinutes());
  }

  /** It finds times in columns and inside stored JSON alike. */
  String apply(String text) {
    return TIME.matcher(text).replaceAll(this::shifted);
  }

  /**
   * A dump that is younger than the downtime moves backward. A replay's end must not, because the
   * replay compares it with the times in the log's ids, which stay as they are.
   */
  private String shifted(MatchResult match) {
    LocalDateTime time = LocalDateTime.parse(match.group(2));
    return match.group(1) == null
        ? time.plusMinutes(minutes).toString()
        : match.group(1) + time.plusMinutes(Math.max(0, minutes));
  }
}
