package dev.switchboard.bus.outbox;

/** Where Kafka put a record. */
public record KafkaPosition(int partition, long offset) {}
