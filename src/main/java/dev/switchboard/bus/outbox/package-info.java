/**
 * Takes records to Kafka through a transactional outbox. A record is stored in the transaction that
 * accepts it, and deleted once Kafka has acknowledged it, so it may be repeated but is never lost.
 * One that Kafka refuses for a fault of its own moves to the {@link DeadLetters}.
 *
 * <p>{@link Relay} owns the threads and transactions, {@link TopicRelay} decides when a topic's
 * next batch runs, and {@link RelayBatch} keeps each conversation in order. Writers must hold a
 * conversation's lock while they add its records, so that outbox positions follow its order.
 */
package dev.switchboard.bus.outbox;
