package dev.switchboard.outbound.rate;

import static java.util.Objects.requireNonNull;

import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.pause.PauseState;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stores each profile's rate and pause in a row. No limiter library is used, because the row must
 * commit in the same transaction as the calls that it allows.
 */
public final class SendRates {
  /** The profile's version is null if it has been deleted. */
  public record Rate(
      Instant nextSlot, RecentCalls recent, PauseState pause, @Nullable Long profileVersion) {}

  private SendRates() {}

  public static void create(Sql sql, ProfileId profile) {
    sql.update(
        "insert into send_rate (channel, profile) select ?, ? where not exists (select from"
            + " send_rate where channel = ? and profile = ?) on conflict do nothing",
        profile.channel(),
        profile.name(),
        profile.channel(),
        profile.name());
  }

  /** Returns empty while another node holds the lock. */
  public static Optional<Rate> lock(Sql sql, ProfileId profile) {
    return sql.queryFirst(
        "select next_slot, recent_calls, version, "
            + Pauses.COLUMNS
            + " from send_rate left join profile on profile.channel = send_rate.channel and"
            + " profile.name = send_rate.profile where send_rate.channel = ? and"
            + " send_rate.profile = ? for no key update of send_rate skip locked",
        row ->
            new Rate(
                requireNonNull(Sql.instant(row, "next_slot")),
                row.getString("recent_calls") == null
                    ? RecentCalls.NONE
                    : Json.read(row.getString("recent_calls"), RecentCalls.class),
                Pauses.read(row, row.getLong("version")),
                row.getObject("version", Long.class)),
        profile.channel(),
        profile.name());
  }

  /** Returns the profiles that have something due, or a pause that can end without a message. */
  public static List<ProfileId> due(Sql sql, Instant now) {
    return sql.query(
        """
        select channel, profile from send_rate, lateral (
          (select from conversation where conversation.channel = send_rate.channel and conversation.profile = send_rate.profile
            and send_priority = any (?::smallint[]) and send_due_at <= ?)
          union all
          (select from profile where strikes > 0 and paused_until <= ? and (needs_probe or (fault is distinct from 'account' and not needs_status))
            and profile.channel = send_rate.channel and profile.name = send_rate.profile and version = paused_version)
          limit 1) as due
        """,
        row -> new ProfileId(row.getString(1), row.getString(2)),
        Column.bigint(NotificationRows.URGENCIES, urgency -> urgency),
        now,
        now);
  }
}
