package dev.switchboard.console.view;

import dev.switchboard.channel.ChannelPresentation;
import dev.switchboard.inbound.log.DurationText;
import io.quarkus.qute.TemplateExtension;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.ResourceBundle;

/** Formats values for templates, which call {@code show:clock(time)}. Times are in UTC. */
@TemplateExtension(namespace = "show")
public final class Formats {
  /** The overview stops counting a backlog here, so that a long one does not slow the page. */
  public static final int MAX_BACKLOG = 10_000;

  private static final ResourceBundle HINTS =
      ResourceBundle.getBundle("console/hints", Locale.ROOT);
  private static final DateTimeFormatter TODAY = inUtc("HH:mm:ss");
  private static final DateTimeFormatter OTHER_DAY = inUtc("d MMM HH:mm");
  private static final DateTimeFormatter FULL = inUtc("d MMM yyyy, HH:mm:ss.SSS 'UTC'");

  private Formats() {}

  public static String clock(Instant time) {
    boolean today = LocalDate.ofInstant(time, ZoneOffset.UTC).equals(LocalDate.now(ZoneOffset.UTC));
    return (today ? TODAY : OTHER_DAY).format(time);
  }

  public static String fullTime(Instant time) {
    return FULL.format(time);
  }

  public static String relative(Instant time) {
    Duration ahead = Duration.between(Instant.now(), time);
    String span = ahead.abs().toSeconds() < 90 ? "a minute or so" : DurationText.of(ahead);
    return ahead.isNegative() ? span + " ago" : "in " + span;
  }

  public static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  public static String backlog(long count) {
    return count > MAX_BACKLOG ? count(MAX_BACKLOG) + "+" : count(count);
  }

  public static ChannelPresentation channel(String name) {
    return ChannelPresentation.of(name);
  }

  /** Returns the channel's hint for a field of a profile, or else the hint that channels share. */
  public static String hint(String channel, String field) {
    return channel(channel)
        .hint(field)
        .orElse(HINTS.containsKey(field) ? HINTS.getString(field) : "");
  }

  /** Splits a path after each dot, so that a line can break there. */
  public static List<String> segments(String path) {
    return Arrays.asList(path.split("(?<=\\.)", -1));
  }

  private static DateTimeFormatter inUtc(String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).withZone(ZoneOffset.UTC);
  }
}
