package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.json.Json;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A record as a consumer got it. */
public record Published(
    String topic,
    int partition,
    long offset,
    String key,
    Map<String, String> headers,
    int size,
    JsonNode value) {
  static Published of(ConsumerRecord<String, String> record) {
    Map<String, String> headers = new HashMap<>();
    record
        .headers()
        .forEach(header -> headers.put(header.key(), new String(header.value(), UTF_8)));
    return new Published(
        record.topic(),
        record.partition(),
        record.offset(),
        record.key(),
        headers,
        record.serializedValueSize(),
        Json.read(record.value()));
  }

  /** Returns this record at another offset, as if it had been published again. */
  public Published atOffset(long other) {
    return new Published(topic, partition, other, key, headers, size, value);
  }

  public String at(String pointer) {
    return value.at(pointer).asText();
  }

  public boolean has(String pointer) {
    return !value.at(pointer).isMissingNode() && !value.at(pointer).isNull();
  }

  public boolean isAction() {
    return topic.endsWith(".actions");
  }

  public String path() {
    return at("/path");
  }

  public String kind() {
    return at(isAction() ? "/cause/kind" : "/route/kind");
  }

  /** The event's {@code message}, or the action's {@code inbound}. */
  public JsonNode message() {
    return value.path(isAction() ? "inbound" : "message");
  }

  public long sequence() {
    return message().path("sequence").asLong();
  }
}
