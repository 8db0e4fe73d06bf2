package dev.switchboard.bus.outbox;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;

/**
 * Sends the head of a topic's outbox. Conversations go side by side, but a record leaves only when
 * the one before it in its conversation is acknowledged. So no failure, and no second relay, can
 * let a record appear before its predecessor.
 */
final class RelayBatch {
  /** Under the time after which PostgreSQL ends an idle transaction. */
  private static final Duration PATIENCE = Duration.ofSeconds(7);

  /** After this a long conversation yields, so that newer ones get their turn. */
  private static final Duration TURN = Duration.ofMillis(100);

  private static final int CROWDING_CHARACTERS = 512 << 10;

  private final KafkaPublisher outlet;
  private final Queue<Long> acknowledged = new ConcurrentLinkedQueue<>();
  private final Queue<PublishReceipts.Entry> receipts = new ConcurrentLinkedQueue<>();
  private final Set<String> unsettled = ConcurrentHashMap.newKeySet();
  private final long turnEnds = System.nanoTime() + TURN.toNanos();
  private final CountDownLatch running;
  private volatile Throwable failure =
      new TimeoutException("Kafka did not acknowledge within " + PATIENCE.toSeconds() + " seconds");

  /**
   * What a round did.
   *
   * @param crowdingKeys the order keys that would fill the next head if they were let
   * @param failure why the failed order keys failed, if there are any
   */
  record Result(
      List<Long> acknowledged,
      List<PublishReceipts.Entry> receipts,
      Set<String> crowdingKeys,
      Set<String> failedOrderKeys,
      Throwable failure) {}

  private RelayBatch(KafkaPublisher outlet, int conversations) {
    this.outlet = outlet;
    this.running = new CountDownLatch(conversations);
  }

  static Result send(KafkaPublisher outlet, List<Outbox.Waiting> head) {
    Map<String, Queue<Outbox.Waiting>> queues = new LinkedHashMap<>();
    head.forEach(
        waiting ->
            queues
                .computeIfAbsent(waiting.record().orderedBy(), key -> new ArrayDeque<>(2))
                .add(waiting));
    Set<String> crowding =
        queues.entrySet().stream()
            .filter(queue -> isCrowding(queue.getValue()))
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    RelayBatch round = new RelayBatch(outlet, queues.size());
    round.unsettled.addAll(queues.keySet());
    queues.forEach(round::sendNext);
    try {
      round.running.await(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return new Result(
        List.copyOf(round.acknowledged),
        List.copyOf(round.receipts),
        crowding,
        Set.copyOf(round.unsettled),
        round.failure);
  }

  /** A few long records fill a head as well as many short ones. */
  private static boolean isCrowding(Queue<Outbox.Waiting> queue) {
    return queue.size() >= Outbox.SHARE
        || queue.stream().mapToLong(waiting -> waiting.record().value().length()).sum()
            >= CROWDING_CHARACTERS;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
  private void sendNext(String orderKey, Queue<Outbox.Waiting> queue) {
    Outbox.Waiting next = queue.remove();
    outlet
        .send(next.record())
        .whenComplete(
            (sent, error) -> {
              if (error != null) {
                failure = error;
                running.countDown();
                return;
              }
              // First, so that no record counts as acknowledged without its receipt.
              if (next.record().replayId() == null) {
                receipts.add(new PublishReceipts.Entry(next.record().id(), sent));
              }
              acknowledged.add(next.position());
              if (queue.isEmpty() || System.nanoTime() - turnEnds > 0) {
                unsettled.remove(orderKey);
                running.countDown();
              } else {
                sendNext(orderKey, queue);
              }
            });
  }
}
