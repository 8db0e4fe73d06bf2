package dev.switchboard.operations.retention;

import java.time.Duration;
import java.util.List;

/** Lists what expires, and how long it is kept. */
final class ExpiryRules {
  /** A provider may redeliver an item for up to seven days. */
  private static final Duration DEDUPE = Duration.ofDays(8);

  /** An expired stubsession starts again if its stashed message is sent, up to seven days later. */
  private static final Duration EXPIRED_RECORDS = Duration.ofDays(8);

  /** A transaction that began just before a registration expired must still find its row. */
  private static final Duration LONGEST_TRANSACTION = Duration.ofSeconds(30);

  private ExpiryRules() {}

  static List<ExpiryRule> all(Duration log, Duration uploads) {
    // A notification may be stashed for seven days, and its statuses come after that.
    Duration outgoing = log.compareTo(DEDUPE) > 0 ? log : DEDUPE;
    return List.of(
        new ExpiryRule("messages", "message_log", "id", log),
        new ExpiryRule("emits", "emit_log", "id", log),
        new ExpiryRule("message_files", "file", "created_at", log).where("message_id is not null"),
        new ExpiryRule("uploads", "file", "created_at", uploads)
            .where("message_id is null and discard_at is null"),
        new ExpiryRule("deliveries", "delivery", "id", log).where("status <> 'pending'"),
        new ExpiryRule("erased_deliveries", "delivery", "id", Duration.ZERO)
            .where("erased and status <> 'pending'"),
        // A notification may change only while its conversation is locked.
        new ExpiryRule("notifications", "notification", "id", outgoing)
            .where(
                "status not in ('queued', 'stashed') and attempt < 2 and exists (select from"
                    + " conversation where id = conversation_id for no key update skip locked)"),
        new ExpiryRule("provider_ids", "sent_message", "notification_id", outgoing)
            .where("not exists (select from notification where id = notification_id)"),
        new ExpiryRule("replays", "replay", "id", outgoing).where("done"),
        new ExpiryRule("relay_receipts", "relay_receipt", "highest_id", log),
        new ExpiryRule("traffic", "traffic", "minute", Duration.ofDays(8)),
        new ExpiryRule("console_sessions", "console_session", "expires_at", Duration.ZERO),
        new ExpiryRule("dedupe_keys", "dedupe_key", "seen_at", DEDUPE),
        new ExpiryRule("idempotency_keys", "idempotency_key", "created_at", DEDUPE),
        new ExpiryRule("registrations", "registration", "expires_at", LONGEST_TRANSACTION),
        new ExpiryRule("specific_replies", "specific_reply", "expires_at", EXPIRED_RECORDS),
        new ExpiryRule("stubsessions", "conversation", "stubsession_expires_at", EXPIRED_RECORDS)
            .clearing(
                "stubsession_stubref = null, stubsession_action = null,"
                    + " stubsession_set_at = null, stubsession_expires_at = null"),
        new ExpiryRule("nextreplies", "conversation", "nextreply_expires_at", EXPIRED_RECORDS)
            .clearing(
                "nextreply_stubref = null, nextreply_action = null,"
                    + " nextreply_set_at = null, nextreply_expires_at = null"));
  }
}
