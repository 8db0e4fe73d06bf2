package dev.switchboard.inbound.log.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.pattern.PathPattern;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.message.Text;
import java.net.URLDecoder;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the literal segments of a pattern say about the entries that it can match.
 *
 * <p>Below the root, a path is {@code channel.category.profile.keyword.value...}, where the
 * category is incoming, status or notice. This class counts these segments from 0, and {@code
 * docs/routing.md} lists the path of each route.
 *
 * @param value is a stubref, uuid, command or sender that every matching entry has
 */
record PatternConstraints(
    @Nullable String channel,
    @Nullable String profile,
    Set<RouteKind> kinds,
    @Nullable String value) {
  static final PatternConstraints NONE =
      new PatternConstraints(null, null, EnumSet.allOf(RouteKind.class), null);

  /** The kinds of route whose paths have each keyword. */
  private static final Map<String, Set<RouteKind>> KINDS_BY_KEYWORD =
      Map.of(
          "command", EnumSet.of(RouteKind.CHAT, RouteKind.COMMAND),
          "specificreplyuuid", EnumSet.of(RouteKind.SPECIFICREPLY),
          "nextreply", EnumSet.of(RouteKind.NEXTREPLY),
          "stubsession", EnumSet.of(RouteKind.STUBSESSION),
          "stubaddress", EnumSet.of(RouteKind.STUBADDRESS),
          "automatic", EnumSet.of(RouteKind.AUTOMATIC),
          "from", EnumSet.of(RouteKind.UNSOLICITED, RouteKind.DEFAULT, RouteKind.SPECIFICREPLY));

  /** Returns true if the text is the end of a path, such as {@code stubsession.order-1}. */
  static boolean isPathSuffix(String text) {
    // A dot after an @ means that the text is an address, because a path escapes such dots.
    return !text.matches("(?s)[^@]*@.*\\..*")
        && KINDS_BY_KEYWORD.keySet().stream().anyMatch(keyword -> text.startsWith(keyword + "."));
  }

  static PatternConstraints of(PathPattern pattern, String root) {
    List<String> all = PathPattern.segments(pattern.text());
    List<String> rootSegments = PathPattern.segments(root);
    for (int i = 0; i < rootSegments.size(); i++) {
      if (literal(all, i) != null && !rootSegments.get(i).equals(all.get(i))) {
        return new PatternConstraints(null, null, Set.of(), null);
      }
    }
    List<String> below = all.subList(Math.min(rootSegments.size(), all.size()), all.size());
    String category = requireNonNullElse(literal(below, 1), "");
    String keyword = literal(below, 3);
    Set<RouteKind> kinds = NONE.kinds;
    String value = null;
    if (category.equals("status")) {
      kinds = EnumSet.of(RouteKind.STATUS);
      value = literal(below, 5);
    } else if (category.equals("notice")) {
      kinds = EnumSet.of(RouteKind.NOTICE);
    } else if (category.equals("incoming") && keyword == null) {
      kinds = EnumSet.complementOf(EnumSet.of(RouteKind.STATUS, RouteKind.NOTICE));
    } else if (keyword != null && KINDS_BY_KEYWORD.containsKey(keyword)) {
      kinds = requireNonNull(KINDS_BY_KEYWORD.get(keyword));
      value = valueAfter(keyword, below);
    } else if (!category.isEmpty()) {
      kinds = Set.of();
    }
    return new PatternConstraints(
        literal(below, 0), literal(below, 2), kinds, value == null ? null : decoded(value));
  }

  /** If the path holds several searchable values, returns the one that the fewest entries share. */
  private static @Nullable String valueAfter(String keyword, List<String> below) {
    String narrower =
        switch (keyword) {
          case "command" -> literal(below, 8);
          case "from" -> literal(below, 6);
          default -> null;
        };
    return narrower != null || keyword.equals("automatic") ? narrower : literal(below, 4);
  }

  private static @Nullable String literal(List<String> segments, int index) {
    return index >= segments.size() || List.of("#", "*").contains(segments.get(index))
        ? null
        : segments.get(index);
  }

  private static String decoded(String segment) {
    try {
      return Text.clean(URLDecoder.decode(segment.replace("+", "%2B"), UTF_8));
    } catch (IllegalArgumentException malformedEscape) {
      return segment;
    }
  }
}
