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
  // The queue's SQL and indexes have these numbers in them.
  private static final int PHASE_IDLE = 0;
  private static final int PHASE_RETRY = 1;
  private static final int PHASE_CALLING = 2;

  @JsonIgnore NotificationStatus status = NotificationStatus.QUEUED;

  /** The time of the next attempt, of the lease's expiry, or of the stash's expiry. */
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

  /** The conversation's sequence shows whether the person has written since the call started. */
  public record CallStart(Instant time, long sequence) {}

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

  public boolean isUnsent() {
    return parts.stream().allMatch(part -> part.stage() == Stage.WAITING);
  }

  public @Nullable Instant nextRetryAt() {
    return status == NotificationStatus.QUEUED && retries > 0 && !isCalling() ? dueAt : null;
  }

  /** Returns the code that the {@code attempt} column stores. It is a phase, and counts nothing. */
  public long callPhase() {
    if (isCalling()) {
      return PHASE_CALLING;
    }
    return status == NotificationStatus.QUEUED && retryingSince != null ? PHASE_RETRY : PHASE_IDLE;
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
