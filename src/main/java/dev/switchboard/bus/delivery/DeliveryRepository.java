package dev.switchboard.bus.delivery;

import static java.util.Objects.requireNonNull;

import dev.switchboard.message.Ids;
import dev.switchboard.platform.api.Page;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.persistence.LockModeType;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads deliveries. Call it inside a transaction with entities. */
@ApplicationScoped
public class DeliveryRepository implements PanacheRepositoryBase<StoredDelivery, UUID> {
  /** Lists oldest first. Sorting by id in SQL would tempt the planner to walk the primary key. */
  public List<Delivery> ofEvents(List<UUID> events, int limit) {
    return find("eventId in ?1 order by position", events).page(0, limit).list().stream()
        .map(StoredDelivery::withoutEvent)
        .sorted(Comparator.comparing(Delivery::id, Ids.ORDER))
        .toList();
  }

  /** Lists the dead letters of these events' Kafka records. */
  public List<Delivery.RefusedRecord> refusedRecordsOf(List<UUID> events) {
    return list("eventId in ?1 and status = 'dead' and topic is not null", events).stream()
        .map(row -> requireNonNull(row.withoutEvent().record()))
        .toList();
  }

  Page<Delivery> page(
      @Nullable DeliveryState status,
      @Nullable UUID registration,
      @Nullable UUID eventId,
      int limit,
      UUID before) {
    Map<String, Object> values = new HashMap<>();
    Optional.ofNullable(status).ifPresent(given -> values.put("status", given.label()));
    Optional.ofNullable(registration).ifPresent(given -> values.put("registrationId", given));
    Optional.ofNullable(eventId).ifPresent(given -> values.put("eventId", given));
    StringBuilder where = new StringBuilder("id < :cursor");
    values.keySet().forEach(field -> where.append(" and " + field + " = :" + field));
    values.put("cursor", before);
    List<Delivery> rows =
        find(where + " order by id desc", values).page(0, limit + 1).list().stream()
            .map(StoredDelivery::withoutEvent)
            .toList();
    return Page.of(rows, limit, delivery -> delivery.id().toString());
  }

  /** Reads the row from the database, even if this transaction has read it before. */
  StoredDelivery require(UUID id, LockModeType lock) {
    getEntityManager().clear();
    return findByIdOptional(id, lock).orElseThrow(DeliveryRepository::notFound);
  }

  static RequestException notFound() {
    return RequestException.notFound("There is no delivery with this id.");
  }
}
