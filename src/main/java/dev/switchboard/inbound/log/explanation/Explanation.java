package dev.switchboard.inbound.log.explanation;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.switchboard.bus.delivery.Delivery;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Why a message went where it did, and what has become of it since.
 *
 * @param rows is empty for an item that skips the routing table
 * @param moreRegistrations is how many fired beyond the hundred listed
 */
public record Explanation(
    String summary,
    List<Row> rows,
    List<String> paths,
    List<Firing> registrations,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) int moreRegistrations,
    List<KafkaRecord> records,
    List<Delivery> deliveries) {

  /**
   * A row of the routing table.
   *
   * @param messageId is another message that the reason mentions
   */
  public record Row(
      String row, String name, Outcome outcome, String reason, @Nullable UUID messageId) {}

  public enum Outcome {
    DECIDED,
    NO_FIT,
    /** The row did not fit for a reason that may surprise the user, such as an expiry. */
    NEAR_MISS,
    /** The row would have fitted, but an earlier row decided. */
    OUTRANKED,
    NOT_REACHED;

    @JsonValue
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A registration that fired, as it was then. */
  public record Firing(
      UUID uuid,
      @Nullable String registrationName,
      String pattern,
      boolean usedUp,
      String result) {}

  /** A record of the message. It has a partition and an offset unless it is waiting or refused. */
  public record KafkaRecord(
      UUID id,
      String topic,
      String key,
      boolean waiting,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean refused,
      @Nullable Integer partition,
      @Nullable Long offset) {
    KafkaRecord asRefused() {
      return new KafkaRecord(id, topic, key, /* waiting= */ false, /* refused= */ true, null, null);
    }
  }
}
