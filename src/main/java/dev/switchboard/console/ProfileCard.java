package dev.switchboard.console;

import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileView;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A profile as the API shows it, without the fields of its own channel. */
public record ProfileCard(
    String channel,
    String name,
    boolean sandbox,
    @Nullable String defaultStubref,
    List<String> secretsSet,
    @Nullable Activity reader,
    @Nullable Activity sending,
    Instant updatedAt) {

  public record Activity(String state, @Nullable String lastError, @Nullable Instant lastErrorAt) {}

  public record Fault(String activity, @Nullable String error, @Nullable Instant at) {}

  static ProfileCard of(ProfileView shown) {
    return Json.read(Json.write(shown), ProfileCard.class);
  }

  public List<Fault> faults() {
    return Stream.of(faultOf("Reading", reader), faultOf("Sending", sending))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<Fault> faultOf(String name, @Nullable Activity activity) {
    return Optional.ofNullable(activity)
        .filter(one -> one.state().equals("failing"))
        .map(one -> new Fault(name, one.lastError(), one.lastErrorAt()));
  }
}
