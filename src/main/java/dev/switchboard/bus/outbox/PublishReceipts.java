package dev.switchboard.bus.outbox;

import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Sql;
import jakarta.inject.Singleton;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Remembers where Kafka put each record, at one row for a whole round. It commits with the removal
 * of those records from the outbox, so a record without a receipt is still waiting.
 */
@Singleton
public class PublishReceipts {
  private static final int ENTRY_BYTES = 2 * Long.BYTES + Integer.BYTES + Long.BYTES;

  public record Entry(UUID id, KafkaPosition place) {}

  public void keep(Sql sql, String topic, List<Entry> entries) {
    if (entries.isEmpty()) {
      return;
    }
    ByteBuffer places = ByteBuffer.allocate(entries.size() * ENTRY_BYTES);
    for (Entry entry : entries) {
      places
          .putLong(entry.id().getMostSignificantBits())
          .putLong(entry.id().getLeastSignificantBits())
          .putInt(entry.place().partition())
          .putLong(entry.place().offset());
    }
    List<UUID> ids = entries.stream().map(Entry::id).toList();
    sql.update(
        "insert into relay_receipt (topic, highest_id, lowest_id, places) values (?, ?, ?, ?)",
        topic,
        Collections.max(ids, Ids.ORDER),
        Collections.min(ids, Ids.ORDER),
        places.array());
  }

  /**
   * Ids follow time, so the round is among the first few whose highest id is not below this one.
   */
  public Optional<KafkaPosition> find(Sql sql, String topic, UUID id) {
    byte[] wanted =
        ByteBuffer.allocate(2 * Long.BYTES)
            .putLong(id.getMostSignificantBits())
            .putLong(id.getLeastSignificantBits())
            .array();
    return sql
        .query(
            """
            select substring(places from position(? in places) + 16 for 12) from relay_receipt
            where highest_id >= ? and lowest_id <= ? and topic = ? and position(? in places) > 0
            order by highest_id limit 1
            """,
            row -> ByteBuffer.wrap(row.getBytes(1)),
            wanted,
            id,
            id,
            topic,
            wanted)
        .stream()
        .findFirst()
        .map(place -> new KafkaPosition(place.getInt(), place.getLong()));
  }
}
