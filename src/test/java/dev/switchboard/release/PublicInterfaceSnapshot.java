package dev.switchboard.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The file that lists what users rely on, sorted, with one fact a line. */
record PublicInterfaceSnapshot(Path file) {
  static final String UPDATE = "snapshot.update";

  private static final String REMOVED =
      """
      This change breaks users. They rely on these lines of %s, which no longer hold.
      Restore each one. To rename something, keep the old name beside the new one.
      %s
      """;
  private static final String ADDED =
      """
      The public interface has grown. If users may rely on these lines from now on, add them to %s:
        mvn verify -Dit.test=PublicInterfaceIT -D%s
      %s
      """;

  /** An update only adds lines, and adds none while one is missing, so it cannot hide a rename. */
  void check(Set<String> found, boolean update) throws IOException {
    Set<String> promised = Set.copyOf(Files.readAllLines(file));
    String removed = difference("- ", promised, found);
    String added = difference("+ ", found, promised);
    if (!removed.isEmpty()) {
      throw new AssertionError(REMOVED.formatted(file, removed + added));
    }
    if (update) {
      Files.writeString(file, String.join("\n", new TreeSet<>(found)) + "\n");
    } else if (!added.isEmpty()) {
      throw new AssertionError(ADDED.formatted(file, UPDATE, added));
    }
  }

  private static String difference(String mark, Set<String> these, Set<String> without) {
    return these.stream()
        .filter(line -> !without.contains(line))
        .sorted()
        .map(line -> mark + line + "\n")
        .collect(Collectors.joining());
  }
}
