package dev.switchboard.console;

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

/** How templates write times and numbers, as {@code show:clock(time)}. Times are in UTC. */
@TemplateExtension(namespace = "show")
public final class Formats {
  private static final DateTimeFormatter TODAY = inUtc("HH:mm:ss");
  private static final DateTimeFormatter OTHER_DAY = inUtc("d MMM HH:mm");
  private static final DateTimeFormatter WHOLE = inUtc("d MMM yyyy, HH:mm:ss.SSS 'UTC'");

  private Formats() {}

  public static String clock(Instant time) {
    boolean today = LocalDate.ofInstant(time, ZoneOffset.UTC).equals(LocalDate.now(ZoneOffset.UTC));
    return (today ? TODAY : OTHER_DAY).format(time);
  }

  public static String whole(Instant time) {
    return WHOLE.format(time);
  }

  public static String relative(Instant time) {
    Duration ahead = Duration.between(Instant.now(), time);
    String span = ahead.abs().toSeconds() < 90 ? "a minute or so" : DurationText.of(ahead);
    return ahead.isNegative() ? span + " ago" : "in " + span;
  }

  public static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  public static String channel(String channel) {
    return channel.equals("whatsapp")
        ? "WhatsApp"
        : channel.substring(0, 1).toUpperCase(Locale.ROOT) + channel.substring(1);
  }

  /** Cut after each dot, where a line may break. */
  public static List<String> segments(String path) {
    return Arrays.asList(path.split("(?<=\\.)", -1));
  }

  private static DateTimeFormatter inUtc(String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).withZone(ZoneOffset.UTC);
  }
}
