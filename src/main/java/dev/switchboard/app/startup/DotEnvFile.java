package dev.switchboard.app.startup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The values of a {@code .env} file with their backslashes. Quarkus reads the file in the format of
 * Java properties, where a backslash starts an escape or continues a line.
 */
final class DotEnvFile {
  private static final Pattern ENTRY = Pattern.compile("\\s*([\\w.-]+)\\s*=\\s*(.*)");
  private static final Pattern VARIABLE_ENTRY =
      Pattern.compile("(SWITCHBOARD|QUARKUS|KAFKA)_[A-Z0-9_]+=.*");
  private static final Pattern BROKEN_ESCAPE = Pattern.compile("\\\\u(?!\\p{XDigit}{4})");

  private final Map<String, String> values = new HashMap<>();

  /** Refuses the two kinds of line that Quarkus would fail on or would lose a setting over. */
  DotEnvFile(String text) {
    List<String> lines = text.lines().toList();
    boolean continuation = false;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!continuation && line.stripLeading().matches("[#!].*")) {
        continue;
      }
      String escapes = line.replace("\\\\", "..");
      String next = i + 1 < lines.size() ? lines.get(i + 1) : "";
      boolean continues = escapes.endsWith("\\") && !next.isBlank();
      if (BROKEN_ESCAPE.matcher(escapes).find()) {
        throw unreadable(i, "has a backslash before a u");
      }
      if (continues && VARIABLE_ENTRY.matcher(next).matches()) {
        throw unreadable(i, "ends in a backslash, which would hide the next setting");
      }
      Matcher entry = ENTRY.matcher(line);
      if (!continuation && entry.matches()) {
        // The last entry of a name counts, even if it is one that this class leaves to Quarkus.
        values.compute(
            EarlyConfig.variable(entry.group(1)),
            (name, earlier) -> continues ? null : entry.group(2));
      }
      continuation = continues;
    }
  }

  static DotEnvFile in(Path folder) {
    Path file = folder.resolve(".env");
    try {
      return new DotEnvFile(
          Files.isRegularFile(file) ? new String(Files.readAllBytes(file), UTF_8) : "");
    } catch (IOException e) {
      throw new StartupFailure(file + " cannot be read; check its owner and mode.", e);
    }
  }

  /** Finds nothing for a value that is continued over several lines. */
  Optional<String> find(String name) {
    return Optional.ofNullable(values.get(EarlyConfig.variable(name)));
  }

  private static StartupFailure unreadable(int index, String fault) {
    return new StartupFailure(
        "Line %d of .env %s; set that variable in the environment instead."
            .formatted(index + 1, fault));
  }
}
