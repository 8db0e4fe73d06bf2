package dev.switchboard.interpolation;

import com.github.jknack.handlebars.internal.HbsLexer;
import com.github.jknack.handlebars.internal.antlr.Token;
import java.util.List;
import java.util.Set;

/**
 * Rewrites {@code {{#stuburl ref}}{{/stuburl}}} as {@code {{stuburl ref}}}. Handlebars drops the
 * white space of a line that holds only block tags, although these blocks print a value.
 */
final class EmptyBlocks {
  private EmptyBlocks() {}

  /** The source must be a template that compiles. */
  static String inline(String source, List<Token> tokens, Set<String> helpers) {
    // The lexer counts code points.
    int[] text = source.codePoints().toArray();
    StringBuilder result = new StringBuilder();
    int copied = 0;
    int open = -1;
    for (int i = 0; i + 3 < tokens.size(); i++) {
      int type = tokens.get(i).getType();
      if (type == HbsLexer.START_BLOCK && helpers.contains(tokens.get(i + 1).getText())) {
        open = i;
      } else if (type == HbsLexer.END
          && open >= 0
          && tokens.get(i + 1).getType() == HbsLexer.END_BLOCK) {
        Token start = tokens.get(open);
        result
            .append(slice(text, copied, start.getStartIndex()))
            .append(start.getText().replace("#", ""))
            .append(slice(text, start.getStopIndex() + 1, tokens.get(i).getStartIndex()));
        copied = tokens.get(i + 3).getStartIndex();
        open = -1;
      } else if (type == HbsLexer.END || type == HbsLexer.AS) {
        open = -1;
      }
    }
    return result.append(slice(text, copied, text.length)).toString();
  }

  private static String slice(int[] text, int from, int to) {
    return new String(text, from, to - from);
  }
}
