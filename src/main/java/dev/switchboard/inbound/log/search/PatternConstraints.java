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
 * @param value a stubref, uuid, command or sender that each of them has
 */
record PatternConstraints(
    @Nullable String channel,
    @Nullable String profile,
    Set<RouteKind> kinds,
    @Nullable String value) {
  static final PatternConstraints NONE =
      new PatternConstraints(null, null, EnumSet.allOf(RouteKind.class), null);

  /** The kinds whose paths go on with this word after {@code incoming} and the profile. */
  private static final Map<String, Set<RouteKind>> TAILS =
      Map.of(
          "command", EnumSet.of(RouteKind.CHAT, RouteKind.COMMAND),
          "specificreplyuuid", EnumSet.of(RouteKind.SPECIFICREPLY),
          "nextreply", EnumSet.of(RouteKind.NEXTREPLY),
          "stubsession", EnumSet.of(RouteKind.STUBSESSION),
          "stubaddress", EnumSet.of(RouteKind.STUBADDRESS),
          "automatic", EnumSet.of(RouteKind.AUTOMATIC),
          "from", EnumSet.of(RouteKind.UNSOLICITED, RouteKind.DEFAULT, RouteKind.SPECIFICREPLY));

  /** Whether the text is the end of a path, such as {@code stubsession.order-1}. */
  static boolean isTail(String text) {
    // In a path, the dots of an address are escaped.
    return !text.matches("(?s)[^@]*@.*\\..*")
        && TAILS.keySet().stream().anyMatch(word -> text.startsWith(word + "."));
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
    String traffic = requireNonNullElse(literal(below, 1), "");
    String word = literal(below, 3);
    Set<RouteKind> kinds = NONE.kinds;
    String value = null;
    if (traffic.equals("status")) {
      kinds = EnumSet.of(RouteKind.STATUS);
      value = literal(below, 5);
    } else if (traffic.equals("notice")) {
      kinds = EnumSet.of(RouteKind.NOTICE);
    } else if (traffic.equals("incoming") && word == null) {
      kinds = EnumSet.complementOf(EnumSet.of(RouteKind.STATUS, RouteKind.NOTICE));
    } else if (word != null && TAILS.containsKey(word)) {
      kinds = requireNonNull(TAILS.get(word));
      value = valueAfter(word, below);
    } else if (!traffic.isEmpty()) {
      kinds = Set.of();
    }
    return new PatternConstraints(
        literal(below, 0), literal(below, 2), kinds, value == null ? null : decoded(value));
  }

  /** Of several, the one that fewest entries share. */
  private static @Nullable String valueAfter(String word, List<String> below) {
    String narrower =
        switch (word) {
          case "command" -> literal(below, 8);
          case "from" -> literal(below, 6);
          default -> null;
        };
    return narrower != null || word.equals("automatic") ? narrower : literal(below, 4);
  }

  private static @Nullable String literal(List<String> segments, int index) {
    return index >= segments.size() || List.of("#", "*").contains(segments.get(index))
        ? null
        : segments.get(index);
  }

  private static String decoded(String segment) {
    try {
      return Text.clean(URLDecoder.decode(segment.replace("+", "%2B"), UTF_8));
    } catch (IllegalArgumentException noEscape) {
      return segment;
    }
  }
}
