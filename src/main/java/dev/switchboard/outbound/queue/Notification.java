package dev.switchboard.outbound.queue;

import static java.nio.file.StandardOpenOption.READ;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProviderError;
import java.time.Instant;
import java.util.Collections;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One message to one person, in one or more parts. Its status follows from theirs. */
public final class Notification {
  private static final int LONGEST_HISTORY = 50;

  public final UUID id;
  final UUID conversationId;
  final long position;
  final int priority;
  public final SendOptions terms;
  public final SendProgress progress;
  public NotificationStatus status;
  public @Nullable Instant dueAt;

  Notification(
      UUID id,
      UUID conversationId,
      long position,
      int priority,
      SendOptions terms,
      SendProgress progress,
      NotificationStatus status,
      @Nullable Instant dueAt) {
    this.id = id;
    this.conversationId = conversationId;
    this.position = position;
    this.priority = priority;
    this.terms = terms;
    this.progress = progress;
    this.status = status;
    this.dueAt = dueAt;
  }

  public static Notification queued(
      Conversation conversation, int priority, SendOptions terms, int parts, Instant now) {
    SendProgress progress = new SendProgress();
    progress.parts.addAll(
        Collections.nCopies(
            parts, new SendProgress.Part(SendProgress.Stage.WAITING, 0, null, null)));
    progress.history.add(new NotificationView.Step(NotificationStatus.QUEUED, now, null));
    return new Notification(
        Ids.next(now),
        conversation.id(),
        Long.MAX_VALUE,
        priority,
        terms,
        progress,
        NotificationStatus.QUEUED,
        now);
  }

  Instant createdAt() {
    return progress.history.get(0).at();
  }

  public SendProgress.Part part(int index) {
    return progress.parts.get(index);
  }

  /** The index of the first part at this stage, or -1. */
  public int first(SendProgress.Stage stage) {
    return IntStream.range(0, progress.parts.size())
        .filter(index -> part(index).stage() == stage)
        .findFirst()
        .orElse(-1);
  }

  public boolean has(SendProgress.Stage stage) {
    return first(stage) >= 0;
  }

  public boolean isCalling() {
    return status == NotificationStatus.QUEUED && has(SendProgress.Stage.CALLING);
  }

  /** As the column of this name holds it. */
  long attempt() {
    if (isCalling()) {
      return 2;
    }
    return status == NotificationStatus.QUEUED && progress.retryingSince != null ? 1 : 0;
  }

  public boolean isUntouched() {
    return progress.parts.stream().allMatch(part -> part.stage() == SendProgress.Stage.WAITING);
  }

  void move(int index, SendProgress.Stage stage, @Nullable String messageId) {
    SendProgress.Part part = part(index);
    progress.parts.set(
        index,
        new SendProgress.Part(
            stage,
            part.round(),
            part.messageId() == null ? messageId : part.messageId(),
            part.called()));
  }

  public void call(int index, SendProgress.Moment moment) {
    progress.parts.set(
        index,
        new SendProgress.Part(
            SendProgress.Stage.CALLING, part(index).round(), terms.messageId(), moment));
    progress.calls += 1;
  }

  /** The part is to be sent again, and what is still said of its last call no longer counts. */
  void takeBack(int index) {
    progress.parts.set(
        index,
        new SendProgress.Part(SendProgress.Stage.WAITING, part(index).round() + 1, null, null));
  }

  /** It has sent when any part has, and is delivered or read when its last part is. */
  NotificationStatus statusOfParts() {
    if (has(SendProgress.Stage.WAITING) || has(SendProgress.Stage.CALLING)) {
      return NotificationStatus.QUEUED;
    }
    if (has(SendProgress.Stage.UNKNOWN)) {
      return NotificationStatus.UNKNOWN;
    }
    return switch (part(progress.parts.size() - 1).stage()) {
      case READ -> NotificationStatus.READ;
      case DELIVERED -> NotificationStatus.DELIVERED;
      default ->
          progress.parts.stream().allMatch(part -> part.stage() == SendProgress.Stage.ACCEPTED)
              ? NotificationStatus.ACCEPTED
              : NotificationStatus.SENT;
    };
  }

  /** Of a long run of attempts, the history keeps the first and the last. */
  void record(NotificationStatus next, Instant now, @Nullable ProviderError error) {
    status = next;
    progress.error = error;
    if (progress.history.size() == LONGEST_HISTORY) {
      progress.history.remove(LONGEST_HISTORY / 2);
    }
    progress.history.add(new NotificationView.Step(next, now, error));
  }

  /** The last part's that has one. */
  @Nullable String messageId() {
    return progress.parts.stream()
        .map(SendProgress.Part::messageId)
        .filter(Objects::nonNull)
        .reduce((earlier, later) -> later)
        .orElse(null);
  }
}
