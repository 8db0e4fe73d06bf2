package dev.switchboard.bus.webhook;

import dev.switchboard.bus.webhook.DeliveryLeases.FinishedAttempt;
import dev.switchboard.message.Ids;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import java.time.Instant;
import java.util.List;

/**
 * Remembers the webhooks that answered 410, which Standard Webhooks reads as "send no more". The
 * mark has a table of its own, so that setting it never waits for the registration's lock.
 */
final class DisabledWebhooks {
  static final String REASON =
      "not sent, because the endpoint answered 410 earlier. Save the registration again, and retry";

  /**
   * Is true if a mark applies to the delivery {@code head}, whose registration is {@code current}.
   * Once the registration is deleted, a mark covers what was queued before it.
   */
  static final String APPLIES =
      """
      exists (select from disabled_webhook as mark where mark.registration_id = head.registration_id
        and coalesce(mark.registration_version = current.version, mark.id > head.id) offset 0)
      """;

  private DisabledWebhooks() {}

  /** A 410 sets the mark. An operator's retry that succeeds shows that it no longer holds. */
  static void update(Sql sql, Instant now, List<FinishedAttempt> finished) {
    List<FinishedAttempt> revived =
        finished.stream()
            .filter(each -> each.delivery().disabled() && each.attempt().error() == null)
            .toList();
    if (!revived.isEmpty()) {
      sql.update(
          """
          delete from disabled_webhook where id = any (array(
            select id from disabled_webhook where registration_id = any (?) for update skip locked))
          """,
          Column.uuid(revived, each -> each.delivery().registration()));
    }
    List<FinishedAttempt> gone =
        finished.stream()
            .filter(each -> Integer.valueOf(AttemptResult.GONE).equals(each.attempt().httpStatus()))
            .filter(each -> !each.delivery().disabled())
            .toList();
    if (!gone.isEmpty()) {
      sql.update(
          "insert into disabled_webhook (id, registration_id, registration_version) select * from"
              + " unnest(?, ?, ?)",
          Column.uuid(gone, each -> Ids.next(now)),
          Column.uuid(gone, each -> each.delivery().registration()),
          Column.bigint(gone, each -> each.delivery().registrationVersion()));
    }
  }
}
