package dev.switchboard.bus.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Text;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.util.List;

/** Checks the paths and patterns that callers send. Each error includes a valid example. */
@Singleton
public final class PathSyntax {
  static final String WILDCARDS =
      "# is exactly one segment and * is one or more at the end, which is the reverse of AMQP";
  private static final String PATH_EXAMPLE = "orders.1042.paid";
  private static final String PATTERN_EXAMPLE = "orders.#.paid.*";

  private final int maxBytes;
  private final int maxSegments;

  PathSyntax(int maxBytes, int maxSegments) {
    this.maxBytes = maxBytes;
    this.maxSegments = maxSegments;
  }

  @Inject
  PathSyntax(SwitchboardConfig config) {
    this(config.limits().pathBytes(), config.limits().pathSegments());
  }

  public PathPattern pattern(String text, String field) {
    List<String> segments = segments(text, field, PATTERN_EXAMPLE);
    for (int i = 0; i < segments.size(); i++) {
      String segment = segments.get(i);
      if (segment.equals("*") && i < segments.size() - 1) {
        String corrected = text.replaceAll("(?s)\\*(?=.)", "#");
        throw invalid(field, "has * as segment " + (i + 1) + ", but " + WILDCARDS, corrected);
      }
      if (segment.length() > 1 && hasWildcard(segment)) {
        throw invalid(
            field,
            "has a wildcard inside segment %d, but a wildcard is a whole segment: %s"
                .formatted(i + 1, WILDCARDS),
            PATTERN_EXAMPLE);
      }
    }
    return new PathPattern(text);
  }

  /** Returns the text, if an event can have it as its path. */
  public String path(String text, String field) {
    segments(text, field, PATH_EXAMPLE);
    if (hasWildcard(text)) {
      throw invalid(
          field,
          "has a wildcard, which only a pattern may have; write a literal # as %23 and * as %2A",
          PATH_EXAMPLE);
    }
    return text;
  }

  private List<String> segments(String text, String field, String example) {
    if (text.isEmpty()) {
      throw invalid(field, "is empty", example);
    }
    if (text.length() > maxBytes || text.getBytes(UTF_8).length > maxBytes) {
      throw invalid(field, "is longer than the limit of " + maxBytes + " bytes", example);
    }
    if (text.indexOf('|') >= 0) {
      throw invalid(
          field, "has a |; give the mechanism apart, and write a literal | as %7C", example);
    }
    if (!Text.clean(text).equals(text)
        || text.codePoints().anyMatch(c -> Text.isSpace(c) || Character.isISOControl(c))) {
      throw invalid(field, "has white space or a control character; write a space as %20", example);
    }
    List<String> segments = PathPattern.segments(text);
    if (segments.size() > maxSegments) {
      throw invalid(field, "has more than the limit of " + maxSegments + " segments", example);
    }
    return segments;
  }

  private static boolean hasWildcard(String text) {
    return text.indexOf('#') >= 0 || text.indexOf('*') >= 0;
  }

  private static RequestException invalid(String field, String reason, String example) {
    return RequestException.invalid(field, reason + ". A valid one is " + example);
  }
}
