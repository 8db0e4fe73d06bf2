package dev.switchboard.operations.monitoring;

import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.rate.Pauses;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.database.Database;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.quarkus.scheduler.Scheduled;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Reports each sending profile's pause, with labels from which an alert can say why. */
@Singleton
final class PauseGauges {
  private final Database database;
  private final MultiGauge since;
  private final MultiGauge until;
  private final OutageLog outage = new OutageLog("Reading the profiles' pauses");

  PauseGauges(Database database, MeterRegistry metrics) {
    this.database = database;
    this.since =
        MultiGauge.builder("switchboard.sending.paused.since.seconds")
            .description("The Unix time at which a profile's fault appeared, or 0")
            .register(metrics);
    this.until =
        MultiGauge.builder("switchboard.sending.paused.until.seconds")
            .description("The Unix time of a paused profile's next check, or 0")
            .register(metrics);
  }

  /** The labels change, and a scrape would not see a series that it had registered itself. */
  @Scheduled(every = "2s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
  void refresh() {
    outage.run(
        () -> {
          Map<ProfileId, PauseState> states =
              database.hotPathTransaction((sql, now) -> Pauses.all(sql));
          since.register(rows(states, PauseState.Paused::since), /* overwrite= */ true);
          until.register(rows(states, PauseState.Paused::until), /* overwrite= */ true);
        });
  }

  private static List<MultiGauge.Row<?>> rows(
      Map<ProfileId, PauseState> states, Function<PauseState.Paused, Instant> time) {
    List<MultiGauge.Row<?>> rows = new ArrayList<>();
    states.forEach(
        (profile, state) -> {
          Tags tags = Tags.of("channel", profile.channel(), "profile", profile.name());
          if (state instanceof PauseState.Paused pause) {
            String code = Objects.toString(pause.error().code(), "none");
            rows.add(
                MultiGauge.Row.of(
                    tags.and("fault", Pauses.label(pause.cause()), "code", code),
                    time.apply(pause).getEpochSecond()));
          } else {
            rows.add(MultiGauge.Row.of(tags.and("fault", "none", "code", "none"), 0));
          }
        });
    return rows;
  }
}
