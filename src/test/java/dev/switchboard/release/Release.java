package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The folder that holds what one release wrote. */
record Release(Path folder) {
  private static final Path ALL = Path.of("src/test/resources/releases");

  static Release named(String name) {
    return new Release(ALL.resolve(name));
  }

  static List<Release> all() throws IOException {
    try (Stream<Path> folders = Files.list(ALL)) {
      List<Release> releases =
          folders.filter(Files::isDirectory).sorted().map(Release::new).toList();
      assertThat(releases).isNotEmpty();
      return releases;
    }
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  @Override
  public String toString() {
    return folder.getFileName().toString();
  }
}
