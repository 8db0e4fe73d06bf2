package dev.switchboard.bus.registration;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.bus.event.MechanismPath;
import dev.switchboard.bus.matching.Match;
import dev.switchboard.bus.matching.PatternIndex;
import dev.switchboard.bus.matching.ReceiverSelection;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Says who would receive an event and why the others would not. It changes nothing. */
@Singleton
public final class MatchService {
  private static final int MAX_OTHERS = 100;

  private final Database database;
  private final PatternIndex index;
  private final RegistrationRepository registrations;
  private final PathSyntax syntax;

  public record Verdict(UUID uuid, @Nullable String registrationName, String reason) {}

  /** The others are those that matched and lost, followed by the newest that did not match. */
  public record Report(List<Verdict> receivers, List<Verdict> others, boolean moreOthers) {}

  MatchService(
      Database database,
      PatternIndex index,
      RegistrationRepository registrations,
      PathSyntax syntax) {
    this.database = database;
    this.index = index;
    this.registrations = registrations;
    this.syntax = syntax;
  }

  /** The report always covers the given registration, however many others there are. */
  public Report match(Mechanism mechanism, String path, @Nullable UUID registration) {
    MechanismPath event = new MechanismPath(mechanism, syntax.path(path, "path"));
    var found = database.hotPathTransaction((sql, now) -> index.find(sql, now, List.of(event)));
    List<Match> matches = found.getOrDefault(event, List.of());
    List<Match> winners = new ReceiverSelection(found).winners(event);
    MatchReasons reasons = new MatchReasons(event, matches, winners);
    return database.apiEntityTransaction(
        (sql, now) -> {
          Set<UUID> others = new LinkedHashSet<>();
          Optional.ofNullable(registration).ifPresent(others::add);
          matches.forEach(match -> others.add(match.registration()));
          others.addAll(registrations.newestLiveIds(now, MAX_OTHERS + winners.size() + 1));
          winners.forEach(winner -> others.remove(winner.registration()));
          return new Report(
              winners.stream().map(winner -> verdict(winner.registration(), reasons, now)).toList(),
              others.stream().limit(MAX_OTHERS).map(id -> verdict(id, reasons, now)).toList(),
              others.size() > MAX_OTHERS);
        });
  }

  private Verdict verdict(UUID id, MatchReasons reasons, Instant now) {
    return registrations
        .findAndDetach(id)
        .map(saved -> new Verdict(id, saved.registrationName(), reasons.of(id, saved, now)))
        .orElse(new Verdict(id, null, "it was deleted, expired, used up or never saved"));
  }
}
