package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DynamicTest;

/** What the release showed through its API and console, which the new build must still show. */
final class StoredAnswers implements Stored {
  /** A build may reword these, as long as it names the same stubs, ids and numbers. */
  private static final Set<String> PROSE = Set.of("summary", "reason", "result");

  private static final Pattern NAMED = Pattern.compile("[\\w-]*(\\d|[A-Z]{3})[\\w-]*");

  /** These tell what a node is doing now. */
  private static final Set<String> LIVE = Set.of("reader", "sending");

  @Override
  public void write(Site site) {
    site.facts.put("console cookie", Operator.of(site.node).cookie());
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    JsonNode answers = site.facts.all().required("answers");
    return List.of(
        dynamicTest(
            "the API still gives every field that the release gave",
            () -> {
              List<String> differences = new ArrayList<>();
              answers.forEachEntry(
                  (path, old) ->
                      compare(
                          path + " ", old, site.http.get(path).expect(200).json(), differences));
              assertThat(differences).isEmpty();
            }),
        dynamicTest(
            "an old console session opens the pages of old messages",
            () -> {
              Operator operator = new Operator(site.http, site.facts.get("console cookie"));
              List.of("", "/messages", "/registrations", "/deliveries", "/profiles")
                  .forEach(operator::page);
              answers.forEachEntry(
                  (path, old) -> {
                    if (path.startsWith("/messages/")) {
                      assertThat(operator.page(path).text())
                          .contains(old.at("/route/stubref").asText(""));
                    }
                  });
            }));
  }

  /** A new field is no difference. */
  private static void compare(String place, JsonNode old, JsonNode now, List<String> differences) {
    if (old.isObject()) {
      old.forEachEntry(
          (name, value) -> {
            if (!LIVE.contains(name)
                && !(PROSE.contains(name) && namesTheSame(value, now.path(name)))) {
              compare(place + "/" + name, value, now.path(name), differences);
            }
          });
    } else if (old.isArray() && old.size() == now.size()) {
      for (int i = 0; i < old.size(); i++) {
        compare(place + "/" + i, old.get(i), now.path(i), differences);
      }
    } else if (!old.equals(now)) {
      differences.add(place + " was " + old + " and is " + (now.isMissingNode() ? "missing" : now));
    }
  }

  private static boolean namesTheSame(JsonNode old, JsonNode now) {
    return old.isTextual()
        && now.isTextual()
        && NAMED
            .matcher(old.asText())
            .results()
            .allMatch(name -> now.asText().contains(name.group()));
  }
}
