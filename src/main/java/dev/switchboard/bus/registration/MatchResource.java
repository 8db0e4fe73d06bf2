package dev.switchboard.bus.registration;

import dev.switchboard.bus.Match;
import dev.switchboard.bus.Mechanism;
import dev.switchboard.bus.MechanismPath;
import dev.switchboard.bus.PatternIndex;
import dev.switchboard.bus.ReceiverSelection;
import dev.switchboard.bus.pattern.PathSyntax;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.database.Database;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/match")
@Tag(name = "Bus")
public final class MatchResource {
  private static final int MAX_OTHERS = 100;

  private final Database database;
  private final PatternIndex index;
  private final RegistrationStore store;
  private final PathSyntax syntax;

  /** Naming a registration makes sure that it is explained, however many there are. */
  public record Question(Mechanism mechanism, String path, @Nullable UUID registration)
      implements ApiBody {
    public Question {
      Check.required(mechanism, "mechanism");
      Check.required(path, "path");
    }
  }

  public record Verdict(UUID uuid, @Nullable String registrationName, String reason) {}

  /** The others are those that matched and lost, and then the newest that did not match. */
  public record Answer(List<Verdict> receivers, List<Verdict> others, boolean moreOthers) {}

  MatchResource(Database database, PatternIndex index, RegistrationStore store, PathSyntax syntax) {
    this.database = database;
    this.index = index;
    this.store = store;
    this.syntax = syntax;
  }

  @POST
  @Operation(
      summary = "Say who would receive an event and why the others would not; changes nothing")
  public Answer match(Question question) {
    MechanismPath address =
        new MechanismPath(question.mechanism(), syntax.path(question.path(), "path"));
    List<Match> matches =
        database.transaction(
            (sql, now) -> index.find(sql, now, List.of(address)).getOrDefault(address, List.of()));
    List<Match> winners =
        new ReceiverSelection(ThreadLocalRandom.current()).winners(address.mechanism(), matches);
    MatchReasons reasons = new MatchReasons(address, matches, winners);
    return database.withEntities(
        (sql, now) -> {
          Set<UUID> others = new LinkedHashSet<>();
          Optional.ofNullable(question.registration()).ifPresent(others::add);
          matches.forEach(match -> others.add(match.registration()));
          others.addAll(store.newestLive(sql, now, MAX_OTHERS + winners.size() + 1));
          winners.forEach(winner -> others.remove(winner.registration()));
          return new Answer(
              verdicts(winners.stream().map(Match::registration), reasons, now),
              verdicts(others.stream().limit(MAX_OTHERS), reasons, now),
              others.size() > MAX_OTHERS);
        });
  }

  private List<Verdict> verdicts(Stream<UUID> ids, MatchReasons reasons, Instant now) {
    return ids.map(
            id ->
                store
                    .readAndRelease(id)
                    .map(
                        found ->
                            new Verdict(id, found.registrationName(), reasons.of(id, found, now)))
                    .orElse(
                        new Verdict(id, null, "it was deleted, expired, used up or never saved")))
        .toList();
  }
}
