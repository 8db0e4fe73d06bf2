package dev.switchboard.bus.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.platform.tracing.Tracing;
import io.smallrye.reactive.messaging.OutgoingMessageMetadata;
import io.smallrye.reactive.messaging.kafka.KafkaClientService;
import io.smallrye.reactive.messaging.kafka.KafkaProducer;
import io.smallrye.reactive.messaging.kafka.api.OutgoingKafkaRecordMetadata;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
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
  private static final String CHANNEL = "records";
  private static final Duration CREATE_TIMEOUT = Duration.ofSeconds(2);

  private final Emitter<String> emitter;
  private final KafkaClientService clients;
  private final Tracing tracing;
  private final UnbatchedProducer unbatched;

  // The buffer needs no limit, because the relay limits the records in flight.
  KafkaPublisher(
      @Channel(CHANNEL) @OnOverflow(OnOverflow.Strategy.UNBOUNDED_BUFFER) Emitter<String> emitter,
      KafkaClientService clients,
      Tracing tracing) {
    this.tracing = tracing;
    this.emitter = emitter;
    this.clients = clients;
    this.unbatched = new UnbatchedProducer(() -> clients.getProducer(CHANNEL).configuration());
  }

  /**
   * Completes when every in-sync replica has the record. It fails with {@link RecordRefused} if the
   * record itself is at fault.
   */
  public CompletableFuture<KafkaPosition> send(OutboxRecord record) {
    CompletableFuture<KafkaPosition> result = new CompletableFuture<>();
    OutgoingMessageMetadata<RecordMetadata> written = new OutgoingMessageMetadata<>();
    Trace trace = beginTrace(record, result);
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
              result.complete(position(written.getResult()));
              return CompletableFuture.completedFuture(null);
            },
            failure -> {
              if (RecordRefused.mayBeDueToANeighbour(failure)) {
                sendAlone(record, trace, result);
              } else {
                result.completeExceptionally(failure);
              }
              return CompletableFuture.completedFuture(null);
            }));
    return result;
  }

  /** Does the same as {@link #send}, but the record shares its batch with no other. */
  CompletableFuture<KafkaPosition> sendAlone(OutboxRecord record) {
    CompletableFuture<KafkaPosition> result = new CompletableFuture<>();
    sendAlone(record, beginTrace(record, result), result);
    return result;
  }

  /**
   * Throws unless the producer knows the topic's partitions, and may wait a second for them.
   * Without them, each send would block for that second on a thread that all topics share.
   */
  void requireMetadata(String topic) {
    producer().partitionsFor(topic);
  }

  int batchBytes() {
    Object size =
        clients.getProducer(CHANNEL).configuration().get(ProducerConfig.BATCH_SIZE_CONFIG);
    return Integer.parseInt(String.valueOf(size));
  }

  /** Returns how often the producer has split a batch that Kafka found too large. */
  double batchSplits() {
    return producer().metrics().values().stream()
        .filter(metric -> metric.metricName().name().equals("batch-split-total"))
        .mapToDouble(metric -> ((Number) metric.metricValue()).doubleValue())
        .sum();
  }

  @PreDestroy
  void close() {
    unbatched.close();
  }

  private void sendAlone(
      OutboxRecord record, @Nullable Trace trace, CompletableFuture<KafkaPosition> result) {
    unbatched.send(
        new ProducerRecord<>(
            record.topic(), null, record.key(), record.value(), headers(record, trace)),
        (written, failure) -> {
          if (failure == null) {
            result.complete(position(written));
          } else {
            result.completeExceptionally(
                RecordRefused.isRefusal(failure) ? new RecordRefused(record, failure) : failure);
          }
        });
  }

  /** The channel creates its producer lazily, on its sending thread. */
  private Producer<Object, Object> producer() {
    KafkaProducer<Object, Object> channel = clients.getProducer(CHANNEL);
    if (channel.unwrap() == null) {
      channel.runOnSendingThread(created -> {}).await().atMost(CREATE_TIMEOUT);
    }
    return channel.unwrap();
  }

  private @Nullable Trace beginTrace(OutboxRecord record, CompletableFuture<KafkaPosition> result) {
    return record.trace() == null
        ? null
        : tracing.beginSend(record.trace(), record.topic(), record.id(), result);
  }

  private static KafkaPosition position(RecordMetadata written) {
    return new KafkaPosition(written.partition(), written.offset());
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
