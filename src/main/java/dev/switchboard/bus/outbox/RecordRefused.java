package dev.switchboard.bus.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;

/**
 * Kafka refused a record that was sent alone, for a fault of its own, so waiting would not help.
 */
final class RecordRefused extends RuntimeException {
  RecordRefused(OutboxRecord record, Throwable refusal) {
    super(
        "Kafka refused the record, whose value has %s bytes. %s: %s"
            .formatted(
                record.value().getBytes(UTF_8).length,
                refusal.getClass().getSimpleName(),
                refusal.getMessage()),
        null,
        false,
        false);
  }

  /** An invalid timestamp is left out, because it is the node's clock that is wrong. */
  static boolean isRefusal(Throwable failure) {
    return failure instanceof RecordTooLargeException
        || failure instanceof RecordBatchTooLargeException
        || failure instanceof InvalidRecordException;
  }

  /** The producer fails the neighbours of an invalid record with a bare KafkaException. */
  static boolean mayBeDueToANeighbour(Throwable failure) {
    return isRefusal(failure) || failure.getClass() == KafkaException.class;
  }
}
