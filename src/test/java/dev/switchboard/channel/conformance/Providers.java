package dev.switchboard.channel.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Finds the providers in the source tree, so that a new one is tested without an edit here. */
final class Providers {
  private Providers() {}

  static List<String> names() throws IOException {
    try (Stream<Path> packages = Files.list(Path.of("src/main/java/dev/switchboard/provider"))) {
      return packages.filter(Files::isDirectory).map(Providers::nameOf).sorted().toList();
    }
  }

  /** Returns a new instance of the provider's conformance class, and fails if it has none. */
  static ChannelFixture fixtureOf(String provider) throws Exception {
    Path folder = Path.of("src/test/java/dev/switchboard/provider", provider);
    List<String> found;
    try (Stream<Path> files = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
      found = files.map(Providers::nameOf).filter(f -> f.endsWith("ConformanceIT.java")).toList();
    }
    assertThat(found).as("*ConformanceIT classes in %s", folder).hasSize(1);
    return Class.forName(
            "dev.switchboard.provider." + provider + "." + found.get(0).replace(".java", ""))
        .asSubclass(ChannelConformance.class)
        .getConstructor()
        .newInstance();
  }

  private static String nameOf(Path path) {
    return path.getFileName().toString();
  }
}
