package dev.switchboard.deploy;

import static dev.switchboard.deploy.Manifests.find;
import static dev.switchboard.deploy.Manifests.read;
import static dev.switchboard.harness.Shared.HTTP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.app.startup.EarlyConfig;
import dev.switchboard.harness.Child;
import dev.switchboard.harness.DeclaredSettings;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Scratch;
import dev.switchboard.platform.json.Json;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;

/**
 * Checks the names in {@code deploy} and the manual against a running node, and validates the files
 * with their own tools.
 */
class DeployIT {
  private static final String METRIC = "\\b((?:switchboard|agroal|jvm|process)_[a-z_]+)";

  private static List<String> dashboardQueries() {
    return Json.read(read("grafana-dashboard.json")).findValuesAsText("expr");
  }

  private static String manual() throws IOException {
    StringBuilder text = new StringBuilder();
    try (Stream<Path> pages = Files.list(Path.of("docs"))) {
      for (Path page : pages.filter(file -> file.toString().endsWith(".md")).toList()) {
        text.append(Files.readString(page));
      }
    }
    return text.toString();
  }

  private static void run(Map<String, String> environment, String... command) {
    Assumptions.assumeTrue(
        Pattern.compile(":")
            .splitAsStream(System.getenv("PATH"))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, command[0]))),
        "needs " + command[0]);
    Child tool = new Child(List.of(command), environment, Path.of("").toAbsolutePath());
    assertThat(tool.awaitExit()).as(tool::output).isZero();
  }

  @Test
  void everySettingThatIsNamedExists() throws IOException {
    Set<String> known = new HashSet<>(Set.of("SWITCHBOARD_API_KEY", "SWITCHBOARD_SECRET_KEY"));
    Stream.of(
            DeclaredSettings.withDefaults().stream(),
            ProducerConfig.configNames().stream().map(name -> "kafka." + name),
            KafkaConfig.configDef().names().stream().map(name -> "kafka." + name))
        .flatMap(names -> names)
        .forEach(name -> known.add(EarlyConfig.variable(name)));
    // Each Quarkus jar contains a description of its own settings.
    for (URL model :
        Collections.list(
            getClass()
                .getClassLoader()
                .getResources("META-INF/quarkus-config-doc/quarkus-config-model.json"))) {
      try (InputStream in = model.openStream()) {
        known.addAll(find("\"(QUARKUS_\\w+)\"", new String(in.readAllBytes(), UTF_8)));
      }
    }

    assertThat(
            find(
                "\\b((?:SWITCHBOARD|QUARKUS|KAFKA)_[A-Z0-9_]*[A-Z0-9])\\b",
                read("compose.yaml") + read("kubernetes.yaml") + manual()))
        .filteredOn(name -> !name.startsWith("QUARKUS_LOG_CATEGORY_"))
        .hasSizeGreaterThan(40)
        .allMatch(known::contains);
  }

  @Test
  void everyMetricAndLabelThatIsNamedExists() throws IOException {
    List<String> series =
        HTTP.metrics().text().lines().filter(line -> !line.startsWith("#")).toList();
    String queries = read("alerts.yaml") + String.join("\n", dashboardQueries());

    assertThat(find(METRIC, queries))
        .hasSizeGreaterThan(15)
        .allSatisfy(
            name ->
                assertThat(series.stream().filter(line -> line.matches(name + "[{ ].*")))
                    .as(name)
                    .isNotEmpty());
    assertThat(find("(\\w+\\{[^}]*})", queries))
        .allSatisfy(
            selector -> {
              String name = selector.substring(0, selector.indexOf('{'));
              for (String label : find("(?:[{,])(?!job)(\\w+=\"[^\"]*\")", selector)) {
                assertThat(
                        series.stream()
                            .filter(line -> line.startsWith(name) && line.contains(label)))
                    .as(selector)
                    .isNotEmpty();
              }
            });
    assertThat(
            find("by \\(([^)]*)\\)", queries).stream()
                .flatMap(Pattern.compile(", ")::splitAsStream)
                .filter(label -> !label.equals("instance")))
        .allMatch(label -> series.stream().anyMatch(line -> line.contains(label + "=\"")));

    List<String> served = find("(?m)^# TYPE (switchboard_\\w+(?<!_max)) ", HTTP.metrics().text());
    assertThat(find("`(switchboard_\\w+)`", Files.readString(Path.of("docs/monitoring.md"))))
        .containsExactlyInAnyOrderElementsOf(served);
  }

  @Test
  void everyAlertHasAdviceAndATest() throws IOException {
    List<String> alerts = find("alert: (\\w+)", read("alerts.yaml"));
    assertThat(find("`(Switchboard\\w+)`", Files.readString(Path.of("docs/monitoring.md"))))
        .containsExactlyInAnyOrderElementsOf(alerts);
    assertThat(
            find(
                "alertname=\"(\\w+)",
                Files.readString(Path.of("src/test/resources/alerts-test.yaml"))))
        .containsExactlyInAnyOrderElementsOf(alerts);
  }

  @Test
  void promtoolAcceptsTheAlertsAndTheDashboardsQueries() throws IOException {
    Path queries =
        Files.writeString(
            Scratch.folder().resolve("dashboard.yaml"),
            dashboardQueries().stream()
                .map(
                    query ->
                        "  - {record: panel, expr: '"
                            + query.replace("$__rate_interval", "1m")
                            + "'}\n")
                .collect(Collectors.joining("", "groups:\n- name: dashboard\n  rules:\n", "")));
    run(Map.of(), "promtool", "check", "config", "--syntax-only", "deploy/prometheus.yaml");
    run(
        Map.of(),
        "promtool",
        "check",
        "rules",
        "--lint=none",
        "deploy/alerts.yaml",
        queries.toString());
    run(Map.of(), "promtool", "test", "rules", "src/test/resources/alerts-test.yaml");
  }

  @Test
  void composeAcceptsItsFile() {
    run(
        Map.of("POSTGRES_PASSWORD", "a", "SWITCHBOARD_API_KEY", "b", "SWITCHBOARD_SECRET_KEY", "c"),
        "docker-compose",
        "-f",
        "deploy/compose.yaml",
        "config",
        "--quiet");
  }

  @Test
  void theManifestsFitKubernetesModelEachOtherAndTheNode() throws ReflectiveOperationException {
    assertThat(Manifests.kubernetes()).hasSize(4);
    expectNoUnknownField(Manifests.kubernetes());

    Deployment deployment = Manifests.kubernetes(Deployment.class);
    assertThat(deployment.getSpec().getTemplate().getMetadata().getLabels())
        .isEqualTo(deployment.getSpec().getSelector().getMatchLabels())
        .isEqualTo(Manifests.kubernetes(Service.class).getSpec().getSelector())
        .isEqualTo(
            Manifests.kubernetes(PodDisruptionBudget.class)
                .getSpec()
                .getSelector()
                .getMatchLabels());
    Container node = deployment.getSpec().getTemplate().getSpec().getContainers().get(0);
    Stream.of(node.getStartupProbe(), node.getLivenessProbe(), node.getReadinessProbe())
        .forEach(probe -> Http.send(HTTP.anonymous(probe.getHttpGet().getPath())).expect(200));
  }

  /** The Kubernetes model collects unknown fields in a map on each object, which must be empty. */
  private static void expectNoUnknownField(Object value) throws ReflectiveOperationException {
    if (value instanceof List<?> list) {
      for (Object element : list) {
        expectNoUnknownField(element);
      }
    } else if (value != null && value.getClass().getName().startsWith("io.fabric8.")) {
      for (Method getter : value.getClass().getMethods()) {
        if (getter.getName().equals("getAdditionalProperties")) {
          assertThat((Map<?, ?>) getter.invoke(value))
              .as(value.getClass().getSimpleName())
              .isEmpty();
        } else if (getter.getName().startsWith("get") && getter.getParameterCount() == 0) {
          expectNoUnknownField(getter.invoke(value));
        }
      }
    }
  }
}
