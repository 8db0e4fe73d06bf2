package dev.switchboard.console.profiles;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileView;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields that every profile has, read from the JSON that the API gives for it. */
public record ProfileCard(
    String channel,
    String name,
    boolean sandbox,
    @Nullable String defaultStubref,
    @Nullable Activity reader,
    @Nullable Activity sending) {

  public record Activity(
      String state,
      @Nullable String lastError,
      @Nullable String fault,
      @Nullable Instant pausedUntil) {}

  /** A paused activity has an explanation, and the time of its next check. */
  public record ProfileFailure(
      String activity,
      @Nullable String error,
      @Nullable String explanation,
      @Nullable Instant pausedUntil) {}

  static ProfileCard of(ProfileView profile) {
    return Json.read(Json.write(profile), ProfileCard.class);
  }

  public List<ProfileFailure> failures() {
    return Stream.concat(failureOf("Reading", reader), failureOf("Sending", sending)).toList();
  }

  private static Stream<ProfileFailure> failureOf(String label, @Nullable Activity activity) {
    return activity != null && activity.state().equals("failing")
        ? Stream.of(
            new ProfileFailure(
                label, activity.lastError(), explain(activity.fault()), activity.pausedUntil()))
        : Stream.empty();
  }

  private static @Nullable String explain(@Nullable String fault) {
    return switch (requireNonNullElse(fault, "")) {
      case "account" -> "The provider refuses the account.";
      case "provider" -> "The provider is down.";
      case "rate" -> "The provider has asked for a slower rate.";
      default -> null;
    };
  }
}
