package dev.switchboard.provider.email.mime;

import dev.switchboard.message.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses Message-IDs, which are case-sensitive, and drops their angle brackets. */
public final class MessageIds {
  private static final int MAX_LENGTH = 998;
  private static final Pattern BRACKETED = Pattern.compile("<([^<>]*+)>");
  private static final Pattern BARE = Pattern.compile("([^\\s,<>]++)");
  private static final Pattern SPACE = Pattern.compile("\\s++");

  /** Programs write these placeholders when they have no id. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile("(?i)\\(?(?:null|nil|none|undefined|false|0)?\\)?");

  private MessageIds() {}

  /** Returns every id in a field, in order. */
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
      if (!PLACEHOLDER.matcher(id).matches()
          && (bracketed || id.indexOf('@') > 0 || id.equals(text))) {
        ids.add(Text.cut(id, MAX_LENGTH));
      }
    }
    return ids;
  }

  public static @Nullable String first(@Nullable String field) {
    List<String> ids = in(field);
    return ids.isEmpty() ? null : ids.get(0);
  }
}
