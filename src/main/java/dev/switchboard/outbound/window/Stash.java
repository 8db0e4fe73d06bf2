package dev.switchboard.outbound.window;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.ReplyWindow;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageRef;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.StashDecision;
import dev.switchboard.outbound.state.NotificationEvent;
import dev.switchboard.outbound.state.NotificationState;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.state.Transitions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Stashes and releases the notifications of one transaction. */
public final class Stash {
  /** A transaction reads this many of a stash. The send loop works through the rest. */
  public static final int CHUNK = 200;

  private final NotificationUnitOfWork work;
  private final InteractionRequests interactionRequests;

  private Stash(NotificationUnitOfWork work) {
    this.work = work;
    this.interactionRequests = new InteractionRequests(work);
  }

  public static Stash of(NotificationUnitOfWork work) {
    return work.transaction.participant(Stash.class, () -> new Stash(work));
  }

  /**
   * Stashes the notification and returns true if the window is closed. It also does so behind an
   * earlier stashed notification, so that a person's messages keep their order.
   */
  public boolean stashIfNeeded(Conversation conversation, Notification notification) {
    boolean needed =
        notification.options().needsWindow()
            && (!(notification.state().isReleased() || isWindowOpen(conversation))
                || stashed(conversation).stream()
                    .anyMatch(other -> other.position() <= notification.position()));
    if (needed) {
      work.apply(notification, new NotificationEvent.Stashed());
    }
    return needed;
  }

  /** Returns the loaded part of the stash, without what is already to be released or rejected. */
  public List<Notification> stashed(Conversation conversation) {
    List<Notification> loaded = work.loaded(conversation, NotificationStatus.STASHED);
    List<StashDecision> decisions = storedDecisions(conversation);
    return loaded.stream().filter(one -> decisionFor(one, decisions).isEmpty()).toList();
  }

  public void reject(Conversation conversation, String reason) {
    decide(conversation, reason);
  }

  /** Expires what is due, and applies an earlier release or rejection to the next chunk. */
  public void advance(Conversation conversation) {
    List<Notification> loaded = work.loaded(conversation, NotificationStatus.STASHED);
    apply(conversation, loaded, storedDecisions(conversation));
  }

  /** Returns true if an earlier notification has been released, and is not in the queue yet. */
  public boolean isBehindRelease(Conversation conversation, Notification notification) {
    return work.loaded(conversation, one -> one.position() < notification.position()).stream()
        .flatMap(one -> one.stashDecisions().stream())
        .anyMatch(decision -> decision.rejection() == null);
  }

  /** Rejects the stash, or releases it if there is no reason. */
  private void decide(Conversation conversation, @Nullable String rejection) {
    List<Notification> loaded = work.loaded(conversation, NotificationStatus.STASHED);
    if (loaded.isEmpty()) {
      return;
    }
    List<StashDecision> decisions = new ArrayList<>(storedDecisions(conversation));
    long through =
        mayHaveMore(conversation, decisions)
            ? NotificationRows.lastStashedPosition(work.transaction.sql(), conversation.allIds())
            : loaded.get(loaded.size() - 1).position();
    if (decisions.stream().allMatch(earlier -> earlier.through() < through)) {
      decisions.add(new StashDecision(through, rejection));
    }
    apply(conversation, loaded, decisions);
  }

  private void apply(
      Conversation conversation, List<Notification> loaded, List<StashDecision> decisions) {
    boolean mayHaveMore = mayHaveMore(conversation, storedDecisions(conversation));
    carriers(conversation).forEach(carrier -> work.setStashDecisions(carrier, List.of()));
    for (Notification notification : loaded) {
      if (requireNonNull(notification.state().dueAt()).isAfter(work.now)) {
        decisionFor(notification, decisions)
            .ifPresent(decision -> work.apply(notification, eventOf(decision)));
      } else {
        String reason = "The person did not write within 7 days, so it was never sent.";
        work.apply(
            notification, new NotificationEvent.Abandoned(NotificationStatus.EXPIRED, reason));
      }
    }
    if (mayHaveMore && !decisions.isEmpty()) {
      work.loadNextStashed(conversation)
          .filter(next -> decisionFor(next, decisions).isPresent())
          .ifPresent(next -> work.setStashDecisions(next, decisions));
    }
  }

  private boolean mayHaveMore(Conversation conversation, List<StashDecision> stored) {
    return !stored.isEmpty() || work.loaded(conversation, any -> true).size() >= CHUNK;
  }

  /** A late status may have ended the notification that carries them, so all rows are read. */
  private List<StashDecision> storedDecisions(Conversation conversation) {
    return carriers(conversation).stream().flatMap(one -> one.stashDecisions().stream()).toList();
  }

  private List<Notification> carriers(Conversation conversation) {
    return work.loaded(conversation, one -> !one.stashDecisions().isEmpty());
  }

  /** The earliest decision wins, so a reply after a Reject sends nothing that was rejected. */
  private static Optional<StashDecision> decisionFor(
      Notification notification, List<StashDecision> decisions) {
    return decisions.stream().filter(one -> notification.position() <= one.through()).findFirst();
  }

  private static NotificationEvent eventOf(StashDecision decision) {
    return decision.rejection() == null
        ? new NotificationEvent.Released()
        : new NotificationEvent.Abandoned(NotificationStatus.REJECTED, decision.rejection());
  }

  /** Returns true if the person has written or answered a request since this part's last call. */
  public boolean hasWindowReopened(Notification notification, int part) {
    NotificationState.CallStart call = notification.part(part).called();
    Conversation conversation = work.conversationOf(notification);
    if (call == null || !notification.options().needsWindow() || !isWindowOpen(conversation)) {
      return false;
    }
    if (conversation.sequence() > call.sequence()) {
      return true;
    }
    // An answer to an interaction request opens the window too, but it has no sequence.
    work.loadLastInteractionRequests(List.of(conversation));
    return !work.loaded(conversation, one -> one.wasAnsweredAfter(call.time())).isEmpty();
  }

  /** Returns true if the message is a tap on a button with the id of Allow or Reject. */
  public boolean looksLikeAnswer(Conversation conversation, Content message) {
    return hasChosen(conversation, message, ReplyWindow::allowId)
        || hasChosen(conversation, message, ReplyWindow::rejectId);
  }

  /**
   * Applies an arriving message: Reject discards the stash, and any other reply releases it.
   * Returns true if the message answered an interaction request.
   */
  public boolean consumeIfConsent(Conversation conversation, Content message) {
    boolean isAnswer =
        looksLikeAnswer(conversation, message) && recordAnswer(conversation, message.replyTo());
    if (isAnswer && hasChosen(conversation, message, ReplyWindow::rejectId)) {
      reject(conversation, "The person rejected the interaction request.");
    } else if (message.type().isFromPerson()) {
      decide(conversation, null);
    }
    return isAnswer;
  }

  /**
   * Returns false if the tap was on a stub's own button. A tap that quotes nothing counts as an
   * answer while there is a stash. One that quotes an unknown id counts while a request has no id.
   */
  private boolean recordAnswer(Conversation conversation, @Nullable MessageRef quoted) {
    Optional<Notification> tapped =
        Optional.ofNullable(quoted)
            .flatMap(message -> work.findSent(conversation, message))
            .flatMap(sent -> work.find(conversation, sent.notificationId()));
    if (tapped.isPresent() && !tapped.get().options().interactionRequest()) {
      return false;
    }
    work.loadLastInteractionRequests(List.of(conversation));
    List<Notification> requests =
        interactionRequests.within(conversation, Transitions.STASH_LIFETIME);
    Predicate<NotificationState> isAnswered =
        quoted == null
            ? state -> !state.isUnsent() && !stashed(conversation).isEmpty()
            : state ->
                state.has(NotificationState.Stage.CALLING)
                    || state.has(NotificationState.Stage.UNKNOWN);
    boolean isAnswer =
        tapped.isPresent() || requests.stream().map(Notification::state).anyMatch(isAnswered);
    if (isAnswer) {
      requests.forEach(work::markAnswered);
    }
    return isAnswer;
  }

  private boolean hasChosen(
      Conversation conversation, Content message, Function<ReplyWindow, String> button) {
    Content.Choice choice = message.choice();
    return choice != null
        && window(conversation)
            .map(button)
            .filter(id -> id.equalsIgnoreCase(choice.id()))
            .isPresent();
  }

  private boolean isWindowOpen(Conversation conversation) {
    return conversation.windowOpenedAfter(
        work.now.minus(window(conversation).orElseThrow().length()));
  }

  private Optional<ReplyWindow> window(Conversation conversation) {
    return work.senders.channel(conversation.profileId().channel()).replyWindow();
  }
}
