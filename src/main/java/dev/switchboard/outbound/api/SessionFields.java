package dev.switchboard.outbound.api;

import dev.switchboard.channel.Channel;
import dev.switchboard.message.Stubref;
import dev.switchboard.outbound.state.SendOptions;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.platform.api.Timeout;
import dev.switchboard.platform.api.Timeouts;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A platform's {@code stubsession} object, which asks for routing records. */
record SessionFields(
    @Timeout(ChronoUnit.HOURS) @Nullable Double setNewWithTimeoutHours,
    @Nullable Stubref setStubsessionStubref,
    @ShortText(128) @Nullable String setFeedbackAction,
    boolean cancelCurrentExistingStubsession,
    @Timeout(ChronoUnit.MINUTES) @Nullable Double setNextreplyWithTimeoutMinutes,
    @ShortText(128) @Nullable String specificreplyUuid,
    @ShortText(1_000) @Nullable String sessionuuid) {

  /** A request that names a stub or an action, and asks for nothing else, gets a stubsession. */
  SendOptions.Routing routing(@Nullable Stubref sendingStub, Channel<?> channel) {
    boolean setsSession =
        channel.hasThreads()
            || setNewWithTimeoutHours != null
            || (setNextreplyWithTimeoutMinutes == null
                && specificreplyUuid == null
                && !cancelCurrentExistingStubsession
                && (setStubsessionStubref != null || setFeedbackAction != null));
    Stubref stub = setStubsessionStubref == null ? sendingStub : setStubsessionStubref;
    Check.that(
        stub != null || !(setsSession || setNextreplyWithTimeoutMinutes != null),
        "set_stubsession_stubref",
        "or the notification's stubref is required, to say which stub gets the replies");
    Optional<Duration> sessionTimeout =
        Optional.ofNullable(setNewWithTimeoutHours)
            .map(hours -> Timeouts.of(hours, ChronoUnit.HOURS))
            .or(channel::stubSessionTimeout);
    return new SendOptions.Routing(
        stub == null ? null : stub.value(),
        setFeedbackAction,
        setsSession,
        sessionTimeout.filter(timeout -> setsSession).map(Duration::toMillis).orElse(null),
        setNextreplyWithTimeoutMinutes == null
            ? null
            : Timeouts.of(setNextreplyWithTimeoutMinutes, ChronoUnit.MINUTES).toMillis(),
        specificreplyUuid);
  }
}
