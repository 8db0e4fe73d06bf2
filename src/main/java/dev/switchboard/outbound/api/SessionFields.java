package dev.switchboard.outbound.api;

import dev.switchboard.channel.Addressing;
import dev.switchboard.message.Stubref;
import dev.switchboard.outbound.queue.SendOptions;
import dev.switchboard.platform.api.Check;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A platform's {@code stubsession} object. */
record SessionFields(
    @Nullable Double setNewWithTimeoutHours,
    @Nullable Stubref setStubsessionStubref,
    @Nullable String setFeedbackAction,
    boolean cancelCurrentExistingStubsession,
    @Nullable Double setNextreplyWithTimeoutMinutes,
    @Nullable String specificreplyUuid,
    @Nullable String sessionuuid) {
  private static final int LONGEST_NAME = 128;

  SessionFields {
    Check.length(setFeedbackAction, LONGEST_NAME, "set_feedback_action");
    Check.length(specificreplyUuid, LONGEST_NAME, "specificreply_uuid");
    Check.length(sessionuuid, 1_000, "sessionuuid");
  }

  /** Naming a stub or an action, and asking for nothing else, asks for a stubsession. */
  SendOptions.Routing routing(@Nullable Stubref sending, Addressing channel, boolean hasThreads) {
    Check.that(hasThreads || sessionuuid == null, "sessionuuid", "is only for email");
    boolean setsSession =
        hasThreads
            || setNewWithTimeoutHours != null
            || (setNextreplyWithTimeoutMinutes == null
                && specificreplyUuid == null
                && !cancelCurrentExistingStubsession
                && (setStubsessionStubref != null || setFeedbackAction != null));
    Stubref stub = setStubsessionStubref == null ? sending : setStubsessionStubref;
    Check.that(
        stub != null || !(setsSession || setNextreplyWithTimeoutMinutes != null),
        "set_stubsession_stubref",
        "or the notification's stubref is required, to say which stub gets the replies");
    Optional<Duration> session =
        Optional.ofNullable(setNewWithTimeoutHours)
            .map(hours -> Check.timeout(hours, ChronoUnit.HOURS, "set_new_with_timeout_hours"))
            .or(channel::stubSessionTimeout);
    return new SendOptions.Routing(
        stub == null ? null : stub.value(),
        setFeedbackAction,
        setsSession,
        session.filter(timeout -> setsSession).map(Duration::toMillis).orElse(null),
        setNextreplyWithTimeoutMinutes == null
            ? null
            : Check.timeout(
                    setNextreplyWithTimeoutMinutes,
                    ChronoUnit.MINUTES,
                    "set_nextreply_with_timeout_minutes")
                .toMillis(),
        specificreplyUuid);
  }
}
