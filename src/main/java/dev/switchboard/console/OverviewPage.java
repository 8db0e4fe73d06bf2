package dev.switchboard.console;

import dev.switchboard.console.web.PageRequest;
import dev.switchboard.console.web.PageResponse;
import dev.switchboard.console.web.Section;
import dev.switchboard.inbound.log.TrafficCounter;
import dev.switchboard.platform.database.Database;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Traffic, and whatever needs a person. */
@Singleton
final class OverviewPage implements Section {
  private final Database database;
  private final TrafficCounter traffic;
  private final ProfileCards profiles;

  @CheckedTemplate(basePath = "console", defaultName = CheckedTemplate.HYPHENATED_ELEMENT_NAME)
  record Overview(
      String self,
      Backlogs backlogs,
      List<ProfileCard> failing,
      int profiles,
      Chart chart,
      String span,
      List<Option> spans,
      List<Option> groupings,
      List<String> channels,
      List<RouteRow> routes)
      implements TemplateInstance {}

  public record RouteRow(String route, List<Cell> cells, long total) {}

  public record Cell(String channel, long count) {}

  OverviewPage(Database database, TrafficCounter traffic, ProfileCards profiles) {
    this.database = database;
    this.traffic = traffic;
    this.profiles = profiles;
  }

  @Override
  public void addTo(Routes routes) {
    routes.get("", this::show);
  }

  private PageResponse show(PageRequest visit) {
    Chart.Span span =
        Arrays.stream(Chart.Span.values())
            .filter(one -> one.name().equalsIgnoreCase(visit.query("span")))
            .findFirst()
            .orElse(Chart.Span.HOUR);
    String by = "channel".equals(visit.query("by")) ? "channel" : "route";
    List<ProfileCard> all = profiles.all();
    List<String> channels = profiles.channels();
    Instant start = database.apiTransaction((sql, now) -> span.start(now));
    List<TrafficCounter.Count> counts = traffic.since(start, span.step);
    return database.apiTransaction(
        (sql, now) -> {
          return PageResponse.page(
              new Overview(
                  url(span, by),
                  Backlogs.read(sql),
                  all.stream().filter(card -> !card.faults().isEmpty()).toList(),
                  all.size(),
                  Chart.of(
                      span,
                      start,
                      counts,
                      by.equals("route")
                          ? TrafficCounter.Count::route
                          : TrafficCounter.Count::channel),
                  span.label,
                  Arrays.stream(Chart.Span.values())
                      .map(one -> new Option(url(one, by), one.label, one == span))
                      .toList(),
                  Stream.of("route", "channel")
                      .map(one -> new Option(url(span, one), "By " + one, one.equals(by)))
                      .toList(),
                  channels,
                  table(counts, channels)));
        });
  }

  private static List<RouteRow> table(List<TrafficCounter.Count> counts, List<String> channels) {
    return counts.stream()
        .collect(
            Collectors.groupingBy(
                TrafficCounter.Count::route,
                Collectors.groupingBy(
                    TrafficCounter.Count::channel,
                    Collectors.summingLong(TrafficCounter.Count::count))))
        .entrySet()
        .stream()
        .map(
            route ->
                new RouteRow(
                    route.getKey(),
                    channels.stream()
                        .map(
                            channel ->
                                new Cell(channel, route.getValue().getOrDefault(channel, 0L)))
                        .toList(),
                    route.getValue().values().stream().mapToLong(Long::longValue).sum()))
        .sorted(Comparator.comparingLong(RouteRow::total).reversed().thenComparing(RouteRow::route))
        .toList();
  }

  private static String url(Chart.Span span, String by) {
    return new Url("").with("span", span.name().toLowerCase(Locale.ROOT)).with("by", by).toString();
  }
}
