package dev.switchboard.provider.email.mime;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses RFC 5322 dates and their obsolete forms. It ignores the weekday, which is often wrong. */
final class MailDates {
  private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{1,2}+)[ -]++([a-z]{3})[a-z]*+[ -]++(\\d{2,4}+)\\s++"
              + "(\\d{1,2}+):(\\d{1,2}+)(?::(\\d{1,2}+))?+\\s*+"
              + "(?:(?:gmt|utc)?+([+-]\\d\\d:?+\\d\\d)|([ecmp][sd]t))?+");

  private MailDates() {}

  static @Nullable Instant parse(@Nullable String field) {
    if (field == null || field.length() > 200) {
      return null;
    }
    Matcher date = DATE.matcher(field.toLowerCase(Locale.ROOT));
    int month = date.find() ? MONTHS.indexOf(date.group(2)) : -1;
    if (month % 3 != 0) {
      return null;
    }
    int year = number(date, 3);
    try {
      return LocalDateTime.of(
              year + (year < 50 ? 2000 : year < 1000 ? 1900 : 0),
              month / 3 + 1,
              number(date, 1),
              number(date, 4),
              number(date, 5),
              Math.min(number(date, 6), 59))
          .toInstant(offset(date.group(7), date.group(8)));
    } catch (DateTimeException impossible) {
      return null;
    }
  }

  private static ZoneOffset offset(@Nullable String numeric, @Nullable String usZone) {
    if (usZone != null) {
      int daylight = usZone.charAt(1) == 'd' ? 1 : 0;
      return ZoneOffset.ofHours(-5 - "ecmp".indexOf(usZone.charAt(0)) + daylight);
    }
    return numeric == null ? ZoneOffset.UTC : ZoneOffset.of(numeric);
  }

  private static int number(Matcher date, int group) {
    return date.group(group) == null ? 0 : Integer.parseInt(date.group(group));
  }
}
