package dev.switchboard.provider.whatsapp;

import dev.switchboard.channel.PhoneNumbers;
import dev.switchboard.message.Identifier;
import dev.switchboard.platform.api.Check;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes identifiers of phone numbers, user ids and group ids. Numbers in three countries have two
 * spellings, and the shorter one is canonical.
 */
public final class WhatsAppIds {
  /** Brazilian mobiles gained a ninth digit. Landlines, which start with 2 to 5, never have it. */
  private static final Pattern BRAZIL = Pattern.compile("(55\\d\\d)9([6-9]\\d{7})");

  private static final Pattern MEXICO = Pattern.compile("(52)1(\\d{10})");
  private static final Pattern ARGENTINA = Pattern.compile("(54)9(\\d{10})");

  private WhatsAppIds() {}

  /** Reads an id as Meta wrote it. */
  static Identifier of(String id) {
    String bare = id.startsWith("+") ? id.substring(1) : id;
    if (bare.startsWith("5")) {
      for (Pattern longForm : List.of(BRAZIL, MEXICO, ARGENTINA)) {
        Matcher match = longForm.matcher(bare);
        if (match.matches()) {
          return new Identifier(id, match.group(1) + match.group(2));
        }
      }
    }
    return new Identifier(id, bare);
  }

  public static boolean same(String one, String other) {
    return of(one).canonical().equals(of(other).canonical());
  }

  /** Tells a phone number, which may pass to someone else, from a user id, which never does. */
  static boolean isNumber(String id) {
    return !id.contains(".");
  }

  /** Reads an id as a person typed or pasted it. */
  static Identifier typed(String typed) {
    Check.length(typed, FieldLimits.ID, "peer");
    return of(PhoneNumbers.digits(typed).orElse(typed.strip()));
  }
}
