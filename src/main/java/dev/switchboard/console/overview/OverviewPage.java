package dev.switchboard.console.overview;

import dev.switchboard.console.profiles.ProfileCard;
import dev.switchboard.console.profiles.ProfileCards;
import dev.switchboard.console.view.Formats;
import dev.switchboard.console.view.Option;
import dev.switchboard.inbound.log.TrafficCounter;
import dev.switchboard.operations.monitoring.BacklogReport;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Shows the backlogs, the failing profiles, and traffic as a chart and a table. */
@Path("/console")
@Produces(MediaType.TEXT_HTML)
public final class OverviewPage {
  private final BacklogReport backlogs;
  private final TrafficCounter traffic;
  private final ProfileCards profiles;

  record Overview(
      String selfUrl,
      BacklogReport.BacklogCounts backlogs,
      List<ProfileCard> failing,
      int profiles,
      Chart chart,
      String period,
      List<Option> periods,
      List<Option> groupings,
      List<String> channels,
      List<RouteRow> routes)
      implements TemplateInstance {}

  public record RouteRow(String route, Map<String, Long> byChannel) {
    public long count(String channel) {
      return byChannel.getOrDefault(channel, 0L);
    }

    public long total() {
      return byChannel.values().stream().mapToLong(Long::longValue).sum();
    }
  }

  OverviewPage(BacklogReport backlogs, TrafficCounter traffic, ProfileCards profiles) {
    this.backlogs = backlogs;
    this.traffic = traffic;
    this.profiles = profiles;
  }

  @GET
  public TemplateInstance show(@RestQuery @Nullable String span, @RestQuery @Nullable String by) {
    Chart.Period period =
        Arrays.stream(Chart.Period.values())
            .filter(known -> known.name().equalsIgnoreCase(span))
            .findFirst()
            .orElse(Chart.Period.HOUR);
    boolean byChannel = "channel".equals(by);
    String grouping = byChannel ? "channel" : "route";
    List<ProfileCard> all = profiles.all();
    BacklogReport.BacklogCounts backlog = backlogs.read(Formats.MAX_BACKLOG + 1);
    Instant start = period.start(backlog.readAt());
    List<TrafficCounter.Count> counts = traffic.since(start, period.step);
    return new Overview(
        url(period, grouping),
        backlog,
        all.stream().filter(card -> !card.failures().isEmpty()).toList(),
        all.size(),
        Chart.of(period, start, counts, count -> byChannel ? count.channel() : count.route()),
        period.label,
        Arrays.stream(Chart.Period.values())
            .map(tab -> new Option(url(tab, grouping), tab.label, tab == period))
            .toList(),
        Stream.of("route", "channel")
            .map(tab -> new Option(url(period, tab), "By " + tab, tab.equals(grouping)))
            .toList(),
        profiles.channelNames(),
        table(counts));
  }

  private static List<RouteRow> table(List<TrafficCounter.Count> counts) {
    Map<String, RouteRow> rows = new TreeMap<>();
    for (TrafficCounter.Count count : counts) {
      RouteRow row =
          rows.computeIfAbsent(count.route(), route -> new RouteRow(route, new HashMap<>()));
      row.byChannel().merge(count.channel(), count.count(), Long::sum);
    }
    return rows.values().stream().sorted(Comparator.comparing(RouteRow::total).reversed()).toList();
  }

  private static String url(Chart.Period period, String grouping) {
    return "/console?span=" + period.name().toLowerCase(Locale.ROOT) + "&by=" + grouping;
  }
}
