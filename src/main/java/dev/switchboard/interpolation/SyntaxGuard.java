package dev.switchboard.interpolation;

import com.github.jknack.handlebars.Handlebars;
import com.github.jknack.handlebars.internal.HbsLexer;
import com.github.jknack.handlebars.internal.antlr.CharStream;
import com.github.jknack.handlebars.internal.antlr.CharStreams;
import com.github.jknack.handlebars.internal.antlr.Token;
import com.github.jknack.handlebars.internal.antlr.atn.LexerATNSimulator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Checks a template before it is parsed, and refuses syntax that could read a file, recurse or
 * overflow the stack. It uses the library's own lexer, so it sees the same tags as the parser.
 */
final class SyntaxGuard {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_TOKEN_LENGTH = 512;
  private static final int MAX_TOKENS = 50_000;

  private SyntaxGuard() {}

  /** Returns the tokens, whose number bounds the work of one pass through the template. */
  static List<Token> check(String source, Handlebars handlebars) {
    HbsLexer lexer = lexer(source);
    Deque<Integer> enclosing = new ArrayDeque<>();
    List<Integer> openers = List.of(HbsLexer.START_BLOCK, HbsLexer.ELSE, HbsLexer.UNLESS);
    int depth = 0;
    List<Token> tokens = new ArrayList<>();
    Token beforeLast = null;
    Token last = null;
    for (Token token = lexer.nextToken(); token.getType() != Token.EOF; token = lexer.nextToken()) {
      // "{{^name}}" opens an inverse block, whose end must not close the block around it.
      if (last != null && last.getType() == HbsLexer.UNLESS && token.getType() != HbsLexer.END) {
        enclosing.push(depth - 1);
      }
      switch (token.getType()) {
        case HbsLexer.START_PARTIAL, HbsLexer.START_PARTIAL_BLOCK, HbsLexer.DECORATOR ->
            throw errorAt(token, "partials and decorators are not available");
        case HbsLexer.START_DELIM -> throw errorAt(token, "the delimiters cannot be changed");
        case HbsLexer.START_BLOCK, HbsLexer.START_RAW, HbsLexer.LP -> enclosing.push(depth++);
        // Each link of an "else if" chain lies inside the one before it.
        case HbsLexer.ELSE, HbsLexer.UNLESS -> depth++;
        case HbsLexer.END_BLOCK, HbsLexer.END_RAW_BLOCK, HbsLexer.RP ->
            depth = enclosing.isEmpty() ? Math.max(0, depth - 1) : enclosing.pop();
        default -> {}
      }
      if (depth > MAX_DEPTH) {
        throw errorAt(token, "blocks nest deeper than the limit of " + MAX_DEPTH);
      }
      tokens.add(token);
      if (tokens.size() > MAX_TOKENS) {
        throw errorAt(token, "the template is longer than the limit of " + MAX_TOKENS + " tokens");
      }
      // The parser refuses a block with an unknown helper too, but does not say where it is.
      if (beforeLast != null
          && last != null
          && openers.contains(beforeLast.getType())
          && last.getType() == HbsLexer.QID
          && token.getType() != HbsLexer.END
          && token.getType() != HbsLexer.AS
          && handlebars.helper(last.getText()) == null) {
        throw errorAt(last, "could not find helper: '" + last.getText() + "'");
      }
      beforeLast = last;
      last = token;
    }
    return tokens;
  }

  /** The lexer recurses for each step of a path, so this one refuses a path that is too long. */
  private static HbsLexer lexer(String source) {
    HbsLexer lexer = new HbsLexer(CharStreams.fromString(source), "{{", "}}");
    // The parser reports the lexer's errors too, with better messages.
    lexer.removeErrorListeners();
    LexerATNSimulator standard = lexer.getInterpreter();
    lexer.setInterpreter(
        new LexerATNSimulator(
            lexer, standard.atn, standard.decisionToDFA, standard.getSharedContextCache()) {
          @Override
          public void consume(CharStream input) {
            if (mode == HbsLexer.VAR && input.index() - startIndex >= MAX_TOKEN_LENGTH) {
              String reason =
                  "a path or string in a tag is longer than the limit of %s characters"
                      .formatted(MAX_TOKEN_LENGTH);
              throw errorAt(lexer._tokenStartLine, lexer._tokenStartCharPositionInLine + 1, reason);
            }
            super.consume(input);
          }
        });
    return lexer;
  }

  static InterpolationException errorAt(int line, int column, String reason) {
    return new InterpolationException("line " + line + ", column " + column + ": " + reason);
  }

  private static InterpolationException errorAt(Token token, String reason) {
    return errorAt(token.getLine(), token.getCharPositionInLine() + 1, reason);
  }
}
