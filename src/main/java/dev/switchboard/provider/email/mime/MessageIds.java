package dev.switchboard.provider.email.mime;

import dev.switchboard.message.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Message-IDs, without their angle brackets. Their case counts. */
public final class MessageIds {
  private static final int LONGEST = 998;
  private static final Pattern BRACKETED = Pattern.compile("<([^<>]*+)>");
  private static final Pattern BARE = Pattern.compile("([^\\s,<>]++)");
  private static final Pattern SPACE = Pattern.compile("\\s++");

  /** What programs write for an id that they do not have. */
  private static final Pattern NO_ID =
      Pattern.compile("(?i)\\(?(?:null|nil|none|undefined|false|0)?\\)?");

  private MessageIds() {}

  /** Every id in a field, in order; never an empty one. */
  public static List<String> in(@Nullable String field) {
    if (field == null) {
      return List.of();
    }
    String text = EncodedWords.decode(field).strip();
    boolean bracketed = text.indexOf('<') >= 0 && text.indexOf('>') >= 0;
    List<String> ids = new ArrayList<>();
    for (Matcher match = (bracketed ? BRACKETED : BARE).matcher(text); match.find(); ) {
      String id = SPACE.matcher(match.group(1)).replaceAll("");
      // Old programs write "Your message of Monday" here, and those words are no ids.
      if (!NO_ID.matcher(id).matches() && (bracketed || id.indexOf('@') > 0 || id.equals(text))) {
        ids.add(Text.cut(id, LONGEST));
      }
    }
    return ids;
  }

  public static @Nullable String first(@Nullable String field) {
    List<String> ids = in(field);
    return ids.isEmpty() ? null : ids.get(0);
  }
}
