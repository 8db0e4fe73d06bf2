package dev.switchboard.bus.delivery;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.switchboard.bus.webhook.DeliveryAttempt;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.RawJson;
import jakarta.persistence.Basic;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.hibernate.annotations.ColumnTransformer;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.Formula;
import org.jspecify.annotations.Nullable;

/** A delivery's row. The large columns are lazy, so that a list does not load them. */
@Entity
@Table(name = "delivery")
@DynamicUpdate
class StoredDelivery {
  @Id UUID id;
  long position;
  UUID registrationId;
  UUID eventId;
  String path;
  String recordKey;
  @Nullable String webhookUrl;
  String status;
  @Nullable UUID replayId;

  @ColumnTransformer(write = "cast(? as jsonb)")
  String attempts;

  @Formula(
      "(select l.due_at from delivery_lane l where l.id = lane and l.lease is null and status ="
          + " 'pending')")
  @Nullable Instant nextAttemptAt;

  /** This and the next two are null unless the delivery is a record that Kafka refused. */
  @Formula("(select r.topic from refused_record r where r.delivery_id = id)")
  @Nullable String topic;

  @Formula("(select r.ce_id from refused_record r where r.delivery_id = id)")
  @Nullable UUID recordId;

  @Formula("(select r.record_key from refused_record r where r.delivery_id = id)")
  @Nullable String kafkaKey;

  @Basic(fetch = FetchType.LAZY)
  @Nullable String event;

  @Basic(fetch = FetchType.LAZY)
  @Nullable String stubAction;

  void markDelivered(Instant now) {
    status = DeliveryState.DELIVERED.label();
    event = null;
    add(new DeliveryAttempt(now, null, null));
  }

  void add(DeliveryAttempt attempt) {
    attempts = Json.write(((ArrayNode) Json.read(attempts)).addPOJO(attempt));
  }

  Delivery withoutEvent() {
    return view(null);
  }

  Delivery withEvent() {
    return view(event == null ? null : new RawJson(event));
  }

  private Delivery view(@Nullable RawJson shownEvent) {
    Delivery.RefusedRecord record =
        topic == null
            ? null
            : new Delivery.RefusedRecord(
                requireNonNull(recordId), topic, requireNonNull(kafkaKey), shownEvent);
    String trigger = webhookUrl == null ? "stubaction" : "webhook";
    return new Delivery(
        id,
        registrationId,
        eventId,
        path,
        recordKey,
        record == null ? trigger : "kafka",
        webhookUrl,
        status,
        List.of(Json.read(attempts, DeliveryAttempt[].class)),
        nextAttemptAt,
        replayId,
        record == null ? shownEvent : null,
        record);
  }
}
