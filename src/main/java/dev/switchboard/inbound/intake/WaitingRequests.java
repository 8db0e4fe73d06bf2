package dev.switchboard.inbound.intake;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The requests that this node has set aside, by sender, so that a sender's later messages wait
 * behind them. A sender is named by identifier keys, and by a conversation's id once that is known.
 * A request leaves when it is answered. All the intake's threads share it.
 */
@Singleton
final class WaitingRequests {
  private final Map<UUID, NavigableSet<Submission>> queues = new HashMap<>();
  private final Map<Submission, Set<UUID>> sendersByRequest = new ConcurrentHashMap<>();

  boolean isEmpty() {
    return sendersByRequest.isEmpty();
  }

  /** Makes these senders' later messages wait until the request is answered. */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  synchronized void add(Submission submission, Collection<UUID> senders) {
    Submission request = submission.request;
    boolean isNew = !sendersByRequest.containsKey(request);
    sendersByRequest.computeIfAbsent(request, unused -> new HashSet<>()).addAll(senders);
    for (UUID sender : senders) {
      queues.computeIfAbsent(sender, unused -> new TreeSet<>(Submission.BY_ARRIVAL)).add(request);
    }
    if (isNew) {
      request.result.whenComplete((result, failure) -> remove(request));
    }
  }

  /**
   * Adds a request that a lock or a fault delays. One with several senders is left out, because the
   * cause may concern only one of them, and must not hold up the others.
   */
  void addIfOneSender(Submission submission) {
    if (submission.messages().map(message -> message.lookup().keys()).distinct().count() == 1) {
      add(submission, submission.senderKeys());
    }
  }

  /**
   * Returns true, and adds the request, if an earlier request of one of these senders is waiting.
   *
   * @param goingFirst are the requests that precede this one in its own transaction
   */
  synchronized boolean addIfBehindAnother(
      Submission submission, Collection<UUID> senders, Set<Submission> goingFirst) {
    Set<UUID> behind = new HashSet<>(senders);
    behind.addAll(sendersByRequest.getOrDefault(submission.request, Set.of()));
    behind.removeIf(
        sender -> {
          NavigableSet<Submission> queue = queues.get(sender);
          Submission previous = queue == null ? null : queue.lower(submission.request);
          return previous == null || goingFirst.contains(previous);
        });
    if (!behind.isEmpty()) {
      add(submission, behind);
    }
    return !behind.isEmpty();
  }

  /** Returns the requests that wait behind this one. */
  synchronized List<Submission> behind(Submission submission) {
    List<Submission> later = new ArrayList<>();
    for (UUID sender : sendersByRequest.getOrDefault(submission.request, Set.of())) {
      later.addAll(requireNonNull(queues.get(sender)).tailSet(submission.request, false));
    }
    return later;
  }

  private synchronized void remove(Submission request) {
    for (UUID sender : requireNonNull(sendersByRequest.remove(request))) {
      NavigableSet<Submission> queue = requireNonNull(queues.get(sender));
      queue.remove(request);
      if (queue.isEmpty()) {
        queues.remove(sender);
      }
    }
  }
}
