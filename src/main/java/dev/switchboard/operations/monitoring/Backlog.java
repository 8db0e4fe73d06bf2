package dev.switchboard.operations.monitoring;

import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.platform.database.Sql;

/**
 * The amounts of work that wait in PostgreSQL, so every node reports them for the whole cluster.
 * They are plain SQL, because each count is capped and each age is read with a few index probes.
 */
enum Backlog {
  OUTBOX("outbox.records", "Records that Kafka has yet to acknowledge", count("outbox")),
  // This probes the index once per topic. A replayed record keeps its old time, so it is left out.
  OUTBOX_AGE(
      "outbox.age.seconds",
      "How long the oldest of them has waited",
      """
      with recursive found (topic) as (
        select min(topic) from outbox
        union all select (select min(topic) from outbox where topic > found.topic) from found where topic is not null)
      select extract(epoch from now() - min(
        (select ce_time from outbox where topic = found.topic and replay_id is null order by id limit 1))) from found
      """),
  PARKED(
      "parked.messages",
      "Parked messages in the log",
      count("message_log where parked_reason is not null")),
  DEAD_LETTERS(
      "dead.letters", "Deliveries that were given up", count("delivery where status = 'dead'")),
  PENDING_DELIVERIES(
      "pending.deliveries",
      "Webhook deliveries that wait or are under way",
      count("delivery where status = 'pending'")),
  QUEUED(
      "queued.notifications",
      "Notifications that wait or are under way",
      count("notification where status = 'queued'")),
  STASHED(
      "stashed.notifications",
      "Notifications that wait for a person's reply",
      count("notification where status = 'stashed'")),
  SEND_AGE(
      "send.queue.age.seconds",
      "How long the next notification has been due",
      """
      select extract(epoch from now() - min(first.due)) from send_rate as rate, generate_series(0, %d) as priority,
        lateral (select min(send_due_at) as due from conversation
                 where channel = rate.channel and profile = rate.profile and send_priority = priority) as first
      """
          .formatted(Notifications.HIGHEST_URGENCY)),
  FAILING_SENDERS(
      "failing.senders",
      "Profiles that their provider has refused as a whole, and taken nothing from since",
      count(
          "send_rate join profile on profile.channel = send_rate.channel and profile.name ="
              + " send_rate.profile where strikes > 0 and paused_version = version")),
  PENDING_FILES(
      "pending.files",
      "Chat media that is yet to be fetched",
      count("file where fetch_at is not null")),
  FAILING_POLLERS(
      "failing.readers",
      "Pollers and IMAP readers whose last attempt failed",
      count("lease where state = 'failing' and expires_at > now()")),
  LOG_AGE(
      "log.age.seconds",
      "The age of the oldest logged message",
      "select extract(epoch from now() - received_at) from message_log order by id limit 1");

  final String metric;
  final String description;
  private final String query;

  Backlog(String metric, String description, String query) {
    this.metric = "switchboard." + metric;
    this.description = description;
    this.query = query;
  }

  /** A count stops at {@code maxCount}, so that reading a long backlog stays cheap. */
  double read(Sql sql, int maxCount) {
    String capped = query.replace("MAX_COUNT", Integer.toString(maxCount));
    return sql.queryFirst(capped, row -> Math.max(0, row.getDouble(1))).orElse(0.0);
  }

  private static String count(String rows) {
    return "select count(*) from (select from " + rows + " limit MAX_COUNT) as capped";
  }
}
