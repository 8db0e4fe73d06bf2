package dev.switchboard.channel.markup;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.commonmark.ext.gfm.strikethrough.Strikethrough;
import org.commonmark.ext.gfm.strikethrough.StrikethroughExtension;
import org.commonmark.node.Code;
import org.commonmark.node.Emphasis;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.HardLineBreak;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlInline;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.SoftLineBreak;
import org.commonmark.node.SourceSpan;
import org.commonmark.node.StrongEmphasis;
import org.commonmark.node.Text;
import org.commonmark.parser.IncludeSourceSpans;
import org.commonmark.parser.Parser;
import org.jspecify.annotations.Nullable;

/**
 * Reads Markdown as a chat shows it. Lists, quotes, indents and line breaks stay as they were
 * typed, because a chat has no layout to give them.
 */
public final class Markdown {
  /** Escaped punctuation is mapped to Unicode's 32 noncharacters, which no real text uses. */
  private static final char FIRST_PLACEHOLDER = '\uFDD0';

  private static final String PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
  private static final String INDENT = "\uFFFE";
  private static final Pattern INDENTED = Pattern.compile("(?m)^ ++(?![`~]{3})(?=\\S)");
  private static final Pattern DEFINITION = Pattern.compile("(?m)^(\\[[^\\]\\n]{1,999}+]):");
  private static final Parser PARSER =
      Parser.builder()
          .enabledBlockTypes(Set.of(FencedCodeBlock.class, Heading.class))
          .includeSourceSpans(IncludeSourceSpans.BLOCKS)
          .extensions(List.of(StrikethroughExtension.builder().requireTwoTildes(true).build()))
          .build();

  private final List<StyledRun> runs = new ArrayList<>();

  private record Step(Node node, Set<StyledRun.Style> styles, @Nullable String link) {}

  private Markdown() {}

  /**
   * Escapes a value so that {@link #read} treats it as plain text. Backslashes would not do,
   * because they are visible in code.
   */
  public static String literal(String value) {
    char[] chars = value.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      int index = PUNCTUATION.indexOf(chars[i]);
      chars[i] = index < 0 ? chars[i] : (char) (FIRST_PLACEHOLDER + index);
    }
    return new String(chars);
  }

  private static List<StyledRun> parse(String source) {
    String indented =
        INDENTED.matcher(source).replaceAll(spaces -> INDENT.repeat(spaces.group().length()));
    Markdown reader = new Markdown();
    try {
      // A line such as "[Note]: call me" would vanish as the definition of a link.
      reader.addBlocks(PARSER.parse(DEFINITION.matcher(indented).replaceAll("$1" + literal(":"))));
    } catch (StackOverflowError tooDeeplyNested) {
      reader.runs.clear();
    }
    if (reader.runs.stream().allMatch(run -> run.text().isBlank())) {
      reader.runs.clear();
      reader.addProse(source, Set.of(), null);
    }
    return reader.runs;
  }

  /** Reads the text. A URL that the chat cannot link to is written out behind its label. */
  public static List<StyledRun> read(String source, Predicate<String> canLink) {
    List<StyledRun> all = parse(source);
    List<StyledRun> runs = new ArrayList<>(all.size());
    for (int i = 0; i < all.size(); i++) {
      StyledRun run = all.get(i);
      String link = run.link();
      if (link == null || canLink.test(link)) {
        runs.add(run);
        continue;
      }
      runs.add(new StyledRun(run.text(), run.kind(), run.styles(), null, ""));
      boolean endsLabel = i + 1 == all.size() || !link.equals(all.get(i + 1).link());
      if (endsLabel && !run.text().equals(link) && !("mailto:" + run.text()).equals(link)) {
        runs.add(new StyledRun(" (" + link + ")", StyledRun.Kind.PROSE, Set.of(), null, ""));
      }
    }
    return runs;
  }

  /** Reverses {@link #literal}. */
  public static String restore(String text) {
    char[] chars = text.replace(INDENT, " ").toCharArray();
    for (int i = 0; i < chars.length; i++) {
      int index = chars[i] - FIRST_PLACEHOLDER;
      chars[i] = index >= 0 && index < PUNCTUATION.length() ? PUNCTUATION.charAt(index) : chars[i];
    }
    return new String(chars);
  }

  private void addBlocks(Node document) {
    int lastLine = -1;
    for (Node block = document.getFirstChild(); block != null; block = block.getNext()) {
      List<SourceSpan> lines = block.getSourceSpans();
      if (!runs.isEmpty()) {
        addBreaks(lines.isEmpty() ? 1 : Math.max(1, lines.get(0).getLineIndex() - lastLine));
      }
      lastLine = lines.isEmpty() ? lastLine : lines.get(lines.size() - 1).getLineIndex();
      if (block instanceof FencedCodeBlock code) {
        String info = String.valueOf(code.getInfo());
        String language = info.matches("[\\w+#-]{1,32}") ? info : "";
        add(code.getLiteral(), StyledRun.Kind.CODE_BLOCK, Set.of(), null, language);
      } else {
        addInlines(block, block instanceof Heading ? Set.of(StyledRun.Style.BOLD) : Set.of());
      }
    }
  }

  /** This does not recurse, because emphasis can be nested as deeply as the text is long. */
  private void addInlines(Node block, Set<StyledRun.Style> base) {
    Deque<Step> steps = new ArrayDeque<>(List.of(new Step(block, base, null)));
    while (!steps.isEmpty()) {
      Step step = steps.pop();
      Node node = step.node();
      if (node instanceof Text text) {
        addProse(text.getLiteral(), step.styles(), step.link());
      } else if (node instanceof HtmlInline html) {
        addProse(html.getLiteral(), step.styles(), step.link());
      } else if (node instanceof Code code) {
        StyledRun.Kind kind = step.link() == null ? StyledRun.Kind.CODE : StyledRun.Kind.PROSE;
        add(code.getLiteral(), kind, Set.of(), step.link(), "");
      } else if (node instanceof SoftLineBreak || node instanceof HardLineBreak) {
        addBreaks(1);
      } else {
        String link = linkOf(node, step.link());
        Set<StyledRun.Style> styles = stylesOf(node, step.styles());
        if (node.getFirstChild() == null && link != null) {
          addProse(link, styles, link);
        }
        for (Node child = node.getLastChild(); child != null; child = child.getPrevious()) {
          steps.push(new Step(child, styles, link));
        }
      }
    }
  }

  private static @Nullable String linkOf(Node node, @Nullable String outer) {
    String target =
        node instanceof Link link
            ? link.getDestination()
            : node instanceof Image image ? image.getDestination() : null;
    return outer != null || target == null || target.isBlank() ? outer : restore(target);
  }

  private static Set<StyledRun.Style> stylesOf(Node node, Set<StyledRun.Style> outer) {
    Set<StyledRun.Style> styles = EnumSet.noneOf(StyledRun.Style.class);
    styles.addAll(outer);
    if (node instanceof StrongEmphasis) {
      styles.add(StyledRun.Style.BOLD);
    } else if (node instanceof Emphasis) {
      styles.add(StyledRun.Style.ITALIC);
    } else if (node instanceof Strikethrough) {
      styles.add(StyledRun.Style.STRUCK);
    }
    return styles;
  }

  private void addProse(String text, Set<StyledRun.Style> styles, @Nullable String link) {
    String[] lines = text.split("\\r\\n?|\\n", -1);
    for (int i = 0; i < lines.length; i++) {
      addBreaks(i == 0 ? 0 : 1);
      boolean startsLine =
          runs.isEmpty() || runs.get(runs.size() - 1).kind() == StyledRun.Kind.BREAK;
      boolean quoted = startsLine && link == null && lines[i].startsWith("> ");
      add(quoted ? "> " : "", StyledRun.Kind.QUOTE_MARK, Set.of(), null, "");
      add(lines[i].substring(quoted ? 2 : 0), StyledRun.Kind.PROSE, styles, link, "");
    }
  }

  private void addBreaks(int count) {
    add("\n".repeat(count), StyledRun.Kind.BREAK, Set.of(), null, "");
  }

  private void add(
      String text,
      StyledRun.Kind kind,
      Set<StyledRun.Style> styles,
      @Nullable String link,
      String language) {
    if (!text.isEmpty()) {
      runs.add(new StyledRun(restore(text), kind, styles, link, language));
    }
  }
}
