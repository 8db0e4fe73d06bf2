package dev.switchboard.bus.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.platform.tracing.Tracing;
import io.smallrye.reactive.messaging.OutgoingMessageMetadata;
import io.smallrye.reactive.messaging.kafka.api.OutgoingKafkaRecordMetadata;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.eclipse.microprofile.reactive.messaging.Channel;
import org.eclipse.microprofile.reactive.messaging.Emitter;
import org.eclipse.microprofile.reactive.messaging.Message;
import org.eclipse.microprofile.reactive.messaging.Metadata;
import org.eclipse.microprofile.reactive.messaging.OnOverflow;
import org.jspecify.annotations.Nullable;

/** Writes one record to Kafka as a CloudEvent in binary mode. */
@ApplicationScoped // It is created lazily, because the emitter is not ready when routes are set up.
public class KafkaPublisher {
  private static final byte[] SPEC_VERSION = "1.0".getBytes(UTF_8);
  private static final byte[] SOURCE = "/switchboard".getBytes(UTF_8);
  private static final byte[] CONTENT_TYPE = "application/json".getBytes(UTF_8);

  private final Emitter<String> emitter;
  private final Tracing tracing;

  // The buffer needs no limit, because the relay limits the records in flight.
  KafkaPublisher(
      @Channel("records") @OnOverflow(OnOverflow.Strategy.UNBOUNDED_BUFFER) Emitter<String> emitter,
      Tracing tracing) {
    this.tracing = tracing;
    this.emitter = emitter;
  }

  /** Completes when every in-sync replica has the record. */
  public CompletableFuture<KafkaPosition> send(OutboxRecord record) {
    CompletableFuture<KafkaPosition> result = new CompletableFuture<>();
    OutgoingMessageMetadata<RecordMetadata> written = new OutgoingMessageMetadata<>();
    Trace trace =
        record.trace() == null
            ? null
            : tracing.beginSend(record.trace(), record.topic(), record.id(), result);
    OutgoingKafkaRecordMetadata<String> destination =
        OutgoingKafkaRecordMetadata.<String>builder()
            .withTopic(record.topic())
            .withKey(record.key())
            .withHeaders(headers(record, trace))
            .build();
    emitter.send(
        Message.of(
            record.value(),
            Metadata.of(destination, written),
            () -> {
              result.complete(
                  new KafkaPosition(written.getResult().partition(), written.getResult().offset()));
              return CompletableFuture.completedFuture(null);
            },
            failure -> {
              result.completeExceptionally(failure);
              return CompletableFuture.completedFuture(null);
            }));
    return result;
  }

  private static Headers headers(OutboxRecord record, @Nullable Trace trace) {
    Headers headers = new RecordHeaders();
    if (trace != null) {
      headers.add(Trace.PARENT, trace.parent().getBytes(UTF_8));
      if (trace.state() != null) {
        headers.add(Trace.STATE, trace.state().getBytes(UTF_8));
      }
    }
    if (record.replayId() != null) {
      headers.add("ce_replayid", record.replayId().toString().getBytes(UTF_8));
    }
    return headers
        .add("ce_specversion", SPEC_VERSION)
        .add("ce_id", record.id().toString().getBytes(UTF_8))
        .add("ce_source", SOURCE)
        .add("ce_type", record.type().getBytes(UTF_8))
        .add("ce_subject", record.subject().getBytes(UTF_8))
        .add("ce_time", Json.time(record.time()).getBytes(UTF_8))
        .add("content-type", CONTENT_TYPE);
  }
}
