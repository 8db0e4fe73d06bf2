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
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The items of one request, which are committed together in one transaction. */
final class Submission {
  static final Comparator<Submission> BY_ARRIVAL =
      Comparator.comparingLong(submission -> submission.request.arrival);

  /** After this time the provider has stopped waiting for the answer, or is about to. */
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  private static final Duration WAIT_FOR_LOCKS_AFTER = Duration.ofMillis(300);
  private static final Duration MAX_WAIT_FOR_SEND = Duration.ofSeconds(5);

  /** Each check locks the conversation, which the send's result needs too. */
  private static final Duration CHECK_SEND_INTERVAL = Duration.ofMillis(20);

  private static final int MAX_BATCHED_BYTES = 128 << 10;
  private static final int MAX_BATCHED_ITEMS = 200;
  private static final AtomicLong arrivals = new AtomicLong();

  /** The whole request: this submission, or the one of which it is a part. */
  final Submission request;

  final List<InboundItem> items;
  final List<ParsedItem.ConversationItem> inConversations = new ArrayList<>(1);
  final List<Profile<?>> profiles = new ArrayList<>(1);
  final @Nullable Retried retried;
  final @Nullable Trace trace;
  final long bytes;
  final CompletableFuture<IntakeResult> result = new CompletableFuture<>();
  private final long arrivedAt = System.nanoTime();
  private final long arrival = arrivals.incrementAndGet();
  private long dueAt = arrivedAt;

  /** The parked entry that a submission replaces. Its first item takes over the id. */
  record Retried(UUID id, Instant receivedAt, UUID dedupeKey) {}

  Submission(
      List<Profile<?>> authenticatedBy,
      List<InboundItem> items,
      @Nullable Retried retried,
      @Nullable Trace trace) {
    this(authenticatedBy, items, retried, trace, null);
  }

  private Submission(
      List<Profile<?>> authenticatedBy,
      List<InboundItem> items,
      @Nullable Retried retried,
      @Nullable Trace trace,
      @Nullable Submission request) {
    this.request = request == null ? this : request;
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

  Submission part(List<InboundItem> someItems) {
    return new Submission(profiles, someItems, null, trace, request);
  }

  /** A large request gets a transaction of its own, so that it delays no other. */
  boolean isLarge() {
    return bytes > MAX_BATCHED_BYTES || items.size() > MAX_BATCHED_ITEMS;
  }

  /** Leaves out the statuses, which have no order and may be what a reply is waiting for. */
  Stream<ParsedItem.ConversationItem> messages() {
    return inConversations.stream().filter(ParsedItem.Message.class::isInstance);
  }

  List<UUID> senderKeys() {
    return messages().flatMap(message -> message.lookup().keys().stream()).toList();
  }

  /**
   * Puts off the next attempt, after {@link ItemRouter#mustWait} has said so. Returns false if the
   * request has waited too long.
   */
  boolean waitForSend() {
    dueAt = System.nanoTime() + CHECK_SEND_INTERVAL.toNanos();
    return !isOlderThan(MAX_WAIT_FOR_SEND);
  }

  boolean isDue() {
    return System.nanoTime() - dueAt >= 0;
  }

  /** A request with several items might never find all their conversations unlocked at once. */
  boolean shouldWaitForLocks() {
    return inConversations.size() > 1 && isOlderThan(WAIT_FOR_LOCKS_AFTER);
  }

  boolean failIfOverdue() {
    boolean overdue = isOlderThan(TIMEOUT);
    if (overdue) {
      fail(RequestException.unavailable("The request could not be stored in time. Send it again."));
    }
    return overdue;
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

  private boolean isOlderThan(Duration age) {
    return System.nanoTime() - arrivedAt > age.toNanos();
  }
}
