package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.profile.Profile;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The items of one request, which are committed together in one transaction. */
final class Submission {
  /** After this time the provider has stopped waiting for the answer, or is about to. */
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  private static final Duration WAIT_FOR_LOCKS_AFTER = Duration.ofMillis(300);
  private static final Duration MAX_WAIT_FOR_SEND = Duration.ofSeconds(5);

  final List<InboundItem> items;
  final List<ParsedItem.ConversationItem> inConversations = new ArrayList<>(1);
  final List<Profile<?>> profiles = new ArrayList<>(1);
  final @Nullable Retried retried;
  final @Nullable Trace trace;
  final long bytes;
  final CompletableFuture<IntakeResult> result = new CompletableFuture<>();
  private final long arrivedAt = System.nanoTime();

  /** The parked entry that a submission replaces. Its first item takes over the id. */
  record Retried(UUID id, Instant receivedAt, UUID dedupeKey) {}

  Submission(
      List<Profile<?>> authenticatedBy,
      List<InboundItem> items,
      @Nullable Retried retried,
      @Nullable Trace trace) {
    this.trace = trace;
    this.items = items;
    this.retried = retried;
    profiles.addAll(authenticatedBy);
    long size = 0;
    for (InboundItem item : items) {
      size += item.weight();
      if (item.parsed() instanceof ParsedItem.ConversationItem parsed) {
        inConversations.add(parsed);
      }
      // No two profiles share a version, so the version alone identifies one.
      if (profiles.stream().noneMatch(known -> known.version() == item.profile().version())) {
        profiles.add(item.profile());
      }
    }
    this.bytes = size;
  }

  /** Returns the item's keys. A retry omits the parked entry's key, or it would be a duplicate. */
  List<UUID> dedupeKeys(InboundItem item) {
    return retried == null
        ? item.dedupeKeys()
        : item.dedupeKeys().stream().filter(key -> !key.equals(retried.dedupeKey())).toList();
  }

  /** Fails the request if {@link ItemRouter#mustWait} has postponed it for too long. */
  boolean failIfWaitedTooLongForSend() {
    return failAfter(
        MAX_WAIT_FOR_SEND, "A reply may quote a message that is still being sent. Send it again.");
  }

  /** A request with several items might never find all their conversations unlocked at once. */
  boolean shouldWaitForLocks() {
    return inConversations.size() > 1 && isOlderThan(WAIT_FOR_LOCKS_AFTER);
  }

  boolean failIfOverdue() {
    return failAfter(TIMEOUT, "The request could not be stored in time. Send it again.");
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  void answerWith(CompletableFuture<IntakeResult> outcome) {
    outcome.whenComplete(
        (value, failure) -> {
          if (failure == null) {
            result.complete(value);
          } else {
            fail(failure);
          }
        });
  }

  void fail(Throwable failure) {
    result.completeExceptionally(failure);
  }

  private boolean failAfter(Duration timeout, String reason) {
    boolean overdue = isOlderThan(timeout);
    if (overdue) {
      fail(RequestException.unavailable(reason));
    }
    return overdue;
  }

  private boolean isOlderThan(Duration age) {
    return System.nanoTime() - arrivedAt > age.toNanos();
  }
}
