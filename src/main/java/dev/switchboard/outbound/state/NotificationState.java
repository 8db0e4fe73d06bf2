package dev.switchboard.outbound.state;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.message.ProviderError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How far a notification has got. It is immutable outside this package: {@link Transitions} changes
 * a copy. The status and due time are columns, and the other fields are stored as JSON.
 */
@JsonAutoDetect(
    fieldVisibility = JsonAutoDetect.Visibility.ANY,
    isGetterVisibility = JsonAutoDetect.Visibility.NONE)
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class NotificationState {
  @JsonIgnore NotificationStatus status = NotificationStatus.QUEUED;

  /** The time of the next attempt, or the end of the lease, of the hold or of the stash. */
  @JsonIgnore @Nullable Instant dueAt;

  List<PartState> parts = new ArrayList<>();
  List<StatusChange> history = new ArrayList<>();

  /** Every status that it has had, so that none is published twice. The stored name is older. */
  @JsonProperty("published")
  Set<NotificationStatus> reached = new HashSet<>();

  @Nullable ProviderError error;

  /** Numbers the calls, so that the outcome of an old call is not applied to a new one. */
  int calls;

  int retries;
  @Nullable Instant retryingSince;

  /** Counts the retries that followed a transient failure, and not a rate limit. */
  @JsonProperty("faults")
  int transientFailures;

  /** Counts its refusals as the trial of a paused profile. */
  int failedTrials;

  /**
   * True while the conversation's next call waits for the status of the last part that was sent.
   */
  boolean holding;

  @Nullable SetBack setBack;

  @Nullable Instant stashedAt;

  /** True once it has left the stash. It is then sent even if the window seems closed. */
  boolean released;

  /** The stages of one part, in the order in which it passes through them. */
  public enum Stage {
    WAITING,
    CALLING,
    UNKNOWN,
    ACCEPTED,
    SENT,
    DELIVERED,
    READ
  }

  /**
   * One message at the provider.
   *
   * @param resends how often the provider refused it and it was set back to be sent again
   */
  public record PartState(
      Stage stage,
      @JsonProperty("round") int resends,
      @Nullable String messageId,
      @Nullable CallStart called) {}

  /**
   * How a call began.
   *
   * @param sequence the conversation's, which shows whether the person has written since
   * @param trial whether the call tests if its profile's pause may end
   * @param suspect whether it has failed several trials, after which another message passed one
   * @param holds whether the conversation's next call must wait for this one's status
   */
  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  public record CallStart(
      Instant time, long sequence, boolean trial, boolean suspect, boolean holds) {}

  /** A part is to be sent again, although later messages may have gone since its last call. */
  public record SetBack(Instant at, Reason reason) {
    public enum Reason {
      /** A status has asked for another attempt. */
      PUT_OFF,
      /** The window was closed, and the person has written since. */
      WINDOW_REOPENED,
      /** The window was closed, and so it also was for the later messages that had gone by then. */
      WINDOW_CLOSED
    }
  }

  public record StatusChange(
      NotificationStatus status, Instant at, @Nullable ProviderError error) {}

  public static NotificationState queued(int parts, Instant now) {
    NotificationState state = new NotificationState();
    state.dueAt = now;
    state.parts.addAll(Collections.nCopies(parts, new PartState(Stage.WAITING, 0, null, null)));
    state.history.add(new StatusChange(NotificationStatus.QUEUED, now, null));
    return state;
  }

  /** Returns a copy with these values of the two columns. */
  public NotificationState with(NotificationStatus status, @Nullable Instant dueAt) {
    NotificationState copy = new NotificationState();
    copy.status = status;
    copy.dueAt = dueAt;
    copy.parts.addAll(parts);
    copy.history.addAll(history);
    copy.reached.addAll(reached);
    copy.error = error;
    copy.calls = calls;
    copy.retries = retries;
    copy.retryingSince = retryingSince;
    copy.transientFailures = transientFailures;
    copy.failedTrials = failedTrials;
    copy.holding = holding;
    copy.setBack = setBack;
    copy.stashedAt = stashedAt;
    copy.released = released;
    return copy;
  }

  public NotificationStatus status() {
    return status;
  }

  public @Nullable Instant dueAt() {
    return dueAt;
  }

  public List<PartState> parts() {
    return Collections.unmodifiableList(parts);
  }

  public List<StatusChange> history() {
    return Collections.unmodifiableList(history);
  }

  public @Nullable ProviderError error() {
    return error;
  }

  public int calls() {
    return calls;
  }

  public Instant createdAt() {
    return history.get(0).at();
  }

  /** Returns when it was accepted, or when it last left the stash. */
  public Instant queuedAt() {
    for (int index = history.size() - 1; index > 0; index--) {
      if (history.get(index - 1).status() == NotificationStatus.STASHED) {
        return history.get(index).at();
      }
    }
    return createdAt();
  }

  public @Nullable SetBack setBack() {
    return setBack;
  }

  /** Returns true if it has been released from the stash and not stashed again. */
  public boolean isReleased() {
    return released;
  }

  /** Returns the index of the first part at this stage, or -1. */
  public int indexOf(Stage stage) {
    return IntStream.range(0, parts.size())
        .filter(index -> parts.get(index).stage() == stage)
        .findFirst()
        .orElse(-1);
  }

  public boolean has(Stage stage) {
    return indexOf(stage) >= 0;
  }

  public boolean isCalling() {
    return status == NotificationStatus.QUEUED && has(Stage.CALLING);
  }

  /** Returns true if no other call of its conversation may start before its due time. */
  public boolean blocksConversation() {
    return holding || isCalling();
  }

  public boolean isRetrying() {
    return status == NotificationStatus.QUEUED && retryingSince != null;
  }

  public boolean isUnsent() {
    return parts.stream().allMatch(part -> part.stage() == Stage.WAITING);
  }

  public @Nullable Instant nextRetryAt() {
    return status == NotificationStatus.QUEUED && retries > 0 && !blocksConversation()
        ? dueAt
        : null;
  }

  /** Returns the provider's id of the last part that has one. */
  public @Nullable String messageId() {
    return parts.stream()
        .map(PartState::messageId)
        .filter(Objects::nonNull)
        .reduce((earlier, later) -> later)
        .orElse(null);
  }
}
