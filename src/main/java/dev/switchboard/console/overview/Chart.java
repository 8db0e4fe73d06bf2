package dev.switchboard.console.overview;

import dev.switchboard.console.view.Formats;
import dev.switchboard.inbound.log.TrafficCounter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Lays traffic out as stacked bars, in percent of the drawing so that it fits any width.
 *
 * @param gridLabels the values of the grid lines, from the top
 */
public record Chart(
    List<Bar> bars,
    List<SeriesTotal> legend,
    List<String> gridLabels,
    List<String> timeLabels,
    long total) {
  public record Bar(String x, String width, String title, List<BarSlice> slices) {}

  public record BarSlice(String series, String y, String height) {}

  public record SeriesTotal(String series, long count) {}

  /** The time that the chart covers, which ends now. */
  enum Period {
    HOUR("1 hour", Duration.ofMinutes(1), 60, "HH:mm"),
    DAY("24 hours", Duration.ofMinutes(30), 48, "HH:mm"),
    WEEK("7 days", Duration.ofHours(3), 56, "EEE HH:mm");

    final String label;
    final Duration step;
    final int steps;
    private final DateTimeFormatter timeFormat;

    Period(String label, Duration step, int steps, String timePattern) {
      this.label = label;
      this.step = step;
      this.steps = steps;
      this.timeFormat =
          DateTimeFormatter.ofPattern(timePattern, Locale.ENGLISH).withZone(ZoneOffset.UTC);
    }

    Instant start(Instant now) {
      return Instant.ofEpochSecond(
          (now.getEpochSecond() / step.toSeconds() - steps + 1) * step.toSeconds());
    }

    private String timeOf(Instant start, int index) {
      return timeFormat.format(start.plus(step.multipliedBy(index)));
    }
  }

  static Chart of(
      Period period,
      Instant start,
      List<TrafficCounter.Count> counts,
      Function<TrafficCounter.Count, String> series) {
    List<SeriesTotal> legend =
        totals(counts, series).entrySet().stream()
            .map(sum -> new SeriesTotal(sum.getKey(), sum.getValue()))
            .sorted(Comparator.comparingLong(SeriesTotal::count).reversed())
            .toList();
    Map<Integer, List<TrafficCounter.Count>> byStep =
        counts.stream()
            .filter(count -> count.step() < period.steps)
            .collect(Collectors.groupingBy(TrafficCounter.Count::step));
    long top = roundedUp(byStep.values().stream().mapToLong(Chart::sum).max().orElse(0));
    List<Bar> bars = new ArrayList<>();
    byStep.forEach(
        (step, inStep) -> {
          Map<String, Long> parts = totals(inStep, series);
          List<BarSlice> slices = new ArrayList<>();
          StringBuilder title = new StringBuilder(period.timeOf(start, step));
          double height = 0;
          for (SeriesTotal total : legend) {
            long count = parts.getOrDefault(total.series(), 0L);
            if (count > 0) {
              height += (double) count / top;
              slices.add(
                  new BarSlice(total.series(), percent(1 - height), percent((double) count / top)));
              title.append('\n').append(total.series()).append(": ").append(Formats.count(count));
            }
          }
          bars.add(
              new Bar(
                  percent((step + 0.12) / period.steps),
                  percent(0.76 / period.steps),
                  title.toString(),
                  slices));
        });
    return new Chart(
        bars,
        legend,
        List.of(Formats.count(top), Formats.count(top / 2), "0"),
        IntStream.rangeClosed(0, 4)
            .mapToObj(quarter -> period.timeOf(start, quarter * period.steps / 4))
            .toList(),
        sum(counts));
  }

  private static Map<String, Long> totals(
      List<TrafficCounter.Count> counts, Function<TrafficCounter.Count, String> series) {
    return counts.stream()
        .collect(
            Collectors.groupingBy(
                series, TreeMap::new, Collectors.summingLong(TrafficCounter.Count::count)));
  }

  private static long sum(List<TrafficCounter.Count> counts) {
    return counts.stream().mapToLong(TrafficCounter.Count::count).sum();
  }

  /** Returns a round number for the top grid line. It is even, because a line marks its half. */
  private static long roundedUp(long highest) {
    long unit = 1;
    while (unit * 40 < highest) {
      unit *= 10;
    }
    long step = unit * (highest > unit * 12 ? 4 : 2);
    return Math.max(1, (highest + step - 1) / step) * step;
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.2f%%", Math.max(0, share) * 100);
  }
}
