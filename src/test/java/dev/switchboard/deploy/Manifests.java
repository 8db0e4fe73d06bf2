package dev.switchboard.deploy;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** The files in {@code deploy}. */
final class Manifests {
  private Manifests() {}

  static String read(String name) {
    try {
      return Files.readString(Path.of("deploy", name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<HasMetadata> kubernetes() {
    KubernetesSerialization yaml = new KubernetesSerialization();
    return Pattern.compile("(?m)^---$")
        .splitAsStream(read("kubernetes.yaml"))
        .map(document -> yaml.<HasMetadata>unmarshal(document))
        .toList();
  }

  static <T> T kubernetes(Class<T> kind) {
    return kubernetes().stream().filter(kind::isInstance).map(kind::cast).findFirst().orElseThrow();
  }

  /** Returns the last group of every match. */
  static List<String> find(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .map(found -> found.group(found.groupCount()))
        .distinct()
        .toList();
  }
}
