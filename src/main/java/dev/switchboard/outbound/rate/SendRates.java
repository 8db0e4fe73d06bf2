package dev.switchboard.outbound.rate;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.Text;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileStatus;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Stores each profile's rate and pause in a row. No limiter library is used, because the row must
 * commit in the same transaction as the calls that it allows.
 */
@Singleton
public final class SendRates implements ProfileStatus {
  private static final Logger LOG = Logger.getLogger(SendRates.class);
  private static final long MAX_SLOWDOWN_SECONDS = 60;
  private static final long MAX_STOP_SECONDS = 900;

  /** The profile's version is null if it has been deleted. */
  public record Rate(
      Instant nextSlot,
      RecentCalls recent,
      @Nullable Instant pausedUntil,
      @Nullable Long profileVersion) {}

  record SendingStatus(
      String state,
      @Nullable Instant pausedUntil,
      @Nullable String lastError,
      @Nullable Instant lastErrorAt) {}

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
        """
        select next_slot, recent_calls, version,
          case when paused_version = version then paused_until end as paused_until
        from send_rate left join profile on profile.channel = send_rate.channel and profile.name = send_rate.profile
        where send_rate.channel = ? and send_rate.profile = ? for no key update of send_rate skip locked
        """,
        row ->
            new Rate(
                requireNonNull(Sql.instant(row, "next_slot")),
                row.getString("recent_calls") == null
                    ? RecentCalls.NONE
                    : Json.read(row.getString("recent_calls"), RecentCalls.class),
                Sql.instant(row, "paused_until"),
                row.getObject("version", Long.class)),
        profile.channel(),
        profile.name());
  }

  /** Returns the profiles that have something due. */
  public static List<ProfileId> due(Sql sql, Instant now) {
    return sql.query(
        """
        select channel, profile from send_rate, lateral (
          select from conversation where conversation.channel = send_rate.channel and conversation.profile = send_rate.profile
            and send_priority = any (?::smallint[]) and send_due_at <= ? limit 1) as due
        """,
        row -> new ProfileId(row.getString(1), row.getString(2)),
        Column.bigint(NotificationRows.URGENCIES, urgency -> urgency),
        now);
  }

  /** Pauses the profile if these outcomes ask for it, or ends its back-off after a success. */
  public static void recordOutcomes(
      Sql sql, Profile<?> profile, List<SendOutcome> outcomes, Instant now) {
    boolean paused = false;
    for (SendOutcome outcome : outcomes) {
      if (outcome instanceof SendOutcome.Stopped stopped && !paused) {
        pause(sql, profile, stopped.error(), Duration.ZERO, MAX_STOP_SECONDS, now);
        paused = true;
      } else if (outcome instanceof SendOutcome.Retry retry
          && retry.cause() == SendOutcome.Cause.PROFILE
          && !(paused && retry.pause().isZero())) {
        pause(sql, profile, retry.error(), retry.pause(), MAX_SLOWDOWN_SECONDS, now);
        paused = true;
      }
    }
    if (!paused && outcomes.stream().anyMatch(SendOutcome.Accepted.class::isInstance)) {
      sql.update(
          "update send_rate set strikes = 0 where channel = ? and profile = ? and strikes > 0"
              + " and paused_until < ?",
          profile.id().channel(),
          profile.name(),
          now);
    }
  }

  /**
   * The pause doubles with each repeat of the same error, which {@code strikes} counts. Calls that
   * were already in flight do not extend it, unless the provider asks for a longer one.
   */
  private static void pause(
      Sql sql, Profile<?> profile, ProviderError error, Duration asked, long longest, Instant now) {
    String code = error.code() == null ? "" : " (" + error.code() + ")";
    String description = Text.clean(requireNonNullElse(error.title(), "") + code);
    // The code identifies the error if there is one, because the text may contain the time.
    String fault = code.isEmpty() ? description : code;
    List<Integer> strikes =
        sql.query(
            """
            update send_rate set
              strikes = case when right(last_error, length(new.fault)) = new.fault and paused_version = new.version then strikes + 1 else 1 end,
              paused_until = new.at + interval '1 second' * greatest(new.asked,
                case when right(last_error, length(new.fault)) = new.fault and paused_version = new.version then least(2 ^ least(strikes, 20), new.longest) else 1 end),
              paused_version = new.version, last_error = new.description, last_error_at = new.at
            from (select ?::text as description, ?::text as fault, ?::bigint as version, ?::timestamptz as at, ?::bigint as asked, ?::bigint as longest) as new
            where channel = ? and profile = ? and (paused_until > new.at + interval '1 second' * new.asked
                and paused_version = new.version) is not true
            returning strikes
            """,
            row -> row.getInt(1),
            description,
            fault,
            profile.version(),
            now,
            asked.toSeconds(),
            longest,
            profile.id().channel(),
            profile.name());
    if (strikes.contains(1)) {
      String oneLine = description.replaceAll("\\p{Cc}", " ");
      sql.afterCommit(() -> LOG.warnf("Sending for %s pauses: %s", profile.id().key(), oneLine));
    }
  }

  @Override
  public String field() {
    return "sending";
  }

  @Override
  public Optional<?> of(Sql sql, Profile<?> profile) {
    return sql.queryFirst(
        """
        select strikes > 0 and paused_version = ? as failing, last_error, last_error_at,
          case when paused_until > now() then paused_until end as paused_until
        from send_rate where channel = ? and profile = ?
        """,
        row ->
            new SendingStatus(
                row.getBoolean("failing") ? "failing" : "ready",
                row.getBoolean("failing") ? Sql.instant(row, "paused_until") : null,
                row.getString("last_error"),
                Sql.instant(row, "last_error_at")),
        profile.version(),
        profile.id().channel(),
        profile.name());
  }
}
