package dev.switchboard.release;

import static dev.switchboard.harness.Shared.HTTP;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Adds Switchboard's own metrics and those that its alerts and dashboard read, with their labels.
 */
final class PublicInterfaceMetrics {
  private static final Pattern SERIES = Pattern.compile("(?m)^(\\w+)(.*)$");
  private static final Pattern LABEL = Pattern.compile("[{,](\\w+)=\"");

  private PublicInterfaceMetrics() {}

  static void addTo(PublicInterfaceFacts facts) throws IOException {
    String deployed =
        Files.readString(Path.of("deploy/alerts.yaml"))
            + Files.readString(Path.of("deploy/grafana-dashboard.json"));
    Set<String> words = Pattern.compile("\\W+").splitAsStream(deployed).collect(Collectors.toSet());
    for (MatchResult series : SERIES.matcher(HTTP.metrics().text()).results().toList()) {
      String name = series.group(1);
      if (name.startsWith("switchboard_") || words.contains(name)) {
        facts.add("metric", name);
        LABEL
            .matcher(series.group(2))
            .results()
            .forEach(label -> facts.add("metric", name, "label", label.group(1)));
      }
    }
  }
}
