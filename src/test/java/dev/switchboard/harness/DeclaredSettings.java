package dev.switchboard.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the names of Switchboard's own settings from the source. */
public final class DeclaredSettings {
  private static final Pattern IN_PROPERTIES = Pattern.compile("(?m)^switchboard\\.([^=]+)=");
  private static final Pattern IN_MAPPING = Pattern.compile("@WithName\\(\"([^\"]+)\"\\)");

  private DeclaredSettings() {}

  /** The core's defaults are in application.properties, and a provider's are in its mapping. */
  public static List<String> withDefaults() throws IOException {
    List<String> names =
        new ArrayList<>(find(IN_PROPERTIES, Path.of("src/main/resources/application.properties")));
    try (Stream<Path> files = Files.walk(Path.of("src/main/java/dev/switchboard/provider"))) {
      for (Path mapping : files.filter(file -> file.toString().endsWith("Config.java")).toList()) {
        names.addAll(find(IN_MAPPING, mapping));
      }
    }
    return names;
  }

  private static List<String> find(Pattern name, Path file) throws IOException {
    return name.matcher(Files.readString(file))
        .results()
        .map(found -> "switchboard." + found.group(1))
        .toList();
  }
}
