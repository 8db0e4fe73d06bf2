package dev.switchboard.provider.telegram;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.PollerIntake;
import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.json.JsonSlice;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.lease.NamedLease;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Fetches updates by long polling. Sending an offset tells Telegram to forget the earlier updates,
 * so it is sent only after they are committed. The offset is not stored: a new poller gets all
 * unconfirmed updates, and the intake drops those that it already has.
 */
@Singleton
final class TelegramPoller implements ProfilePoller<TelegramSettings> {
  private static final int BATCH_SIZE = 100;
  private static final int MAX_HALVINGS = 7;
  private static final int MAX_JSON_MEMBERS = 10_000;
  private static final Duration LONG_POLL_TIMEOUT = Duration.ofSeconds(25);
  private static final Duration MAX_BACK_OFF = Duration.ofSeconds(30);

  /** This avoids a busy loop if a server answers at once with nothing new. */
  private static final Duration IDLE_PAUSE = Duration.ofMillis(200);

  private final TelegramChannel channel;
  private final PollerIntake intake;
  private final BotApi bot;

  private record GetUpdates(
      @Nullable Long offset, int limit, long timeout, List<String> allowedUpdates) {}

  TelegramPoller(TelegramChannel channel, PollerIntake intake, BotApi bot) {
    this.channel = channel;
    this.intake = intake;
    this.bot = bot;
  }

  @Override
  public ProfileType<TelegramSettings> type() {
    return channel;
  }

  @Override
  public Optional<String> leaseName(Profile<TelegramSettings> profile) {
    TelegramSettings settings = profile.settings();
    return settings.polling() && settings.whyOffline().isEmpty()
        ? Optional.of("Telegram bot " + settings.botId() + " at " + BotApi.baseUrl(settings))
        : Optional.empty();
  }

  @Override
  public void poll(Profile<TelegramSettings> profile, NamedLease lease)
      throws InterruptedException {
    Long unsentOffset = null;

    int failures = 0;
    // The first call does not wait, so that the state shows at once whether polling works.
    Duration wait = Duration.ZERO;
    while (lease.isHeld()) {
      try {
        // An offset is sent only once, and never in a long poll. After a quiet week Telegram may
        // restart its ids from a lower number, and the offset would skip those updates.
        Long offset = unsentOffset;
        unsentOffset = null;
        // The failure may have been an answer that was too large, so each failure halves the batch.
        int limit = Math.max(1, BATCH_SIZE >> Math.min(failures, MAX_HALVINGS));
        Duration timeout = offset == null ? wait : Duration.ZERO;
        List<JsonSlice> updates = fetch(profile.settings(), lease, offset, limit, timeout);
        boolean progress = offset != null;
        if (!updates.isEmpty()) {
          progress = store(profile, updates).accepted() > 0;
        }
        unsentOffset = offsetAfter(updates);
        lease.report("polling");
        failures = 0;
        wait = LONG_POLL_TIMEOUT;
        lease.sleep(progress ? Duration.ZERO : IDLE_PAUSE);
      } catch (HttpFailure e) {
        lease.reportFailure(e.reason() + advice(e.status(), profile));
        wait = Duration.ZERO;
        lease.sleep(e.backOff(++failures, MAX_BACK_OFF));
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof StaleProfileException)) {
          lease.reportFailure(
              "Updates cannot be stored just now. Telegram keeps messages for 24 hours, and taps"
                  + " for 150 seconds.");
        }
        lease.sleep(Duration.ofSeconds(1));
      }
    }
  }

  private List<JsonSlice> fetch(
      TelegramSettings settings, NamedLease lease, @Nullable Long offset, int limit, Duration wait)
      throws HttpFailure {
    HttpCall call =
        BotApi.prepare(settings, "getUpdates")
            .readTimeout(wait.plus(HttpCall.DEFAULT_READ_TIMEOUT));
    lease.closeAtEnd(call);
    try {
      return bot.execute(call, new GetUpdates(offset, limit, wait.toSeconds(), Update.KINDS))
          .elements(MAX_JSON_MEMBERS);
    } catch (UnreadableJson e) {
      throw BotApi.unreadable();
    }
  }

  private IntakeResult store(Profile<TelegramSettings> profile, List<JsonSlice> updates)
      throws ExecutionException, InterruptedException {
    List<InboundItem> items =
        updates.stream().flatMap(update -> channel.read(profile, update.bytes()).stream()).toList();
    return intake.submit(profile, items).get();
  }

  /** Returns the offset that confirms this batch, including any update in it that was parked. */
  private static @Nullable Long offsetAfter(List<JsonSlice> updates) {
    for (int i = updates.size() - 1; i >= 0; i--) {
      try {
        JsonSlice id = updates.get(i).members(MAX_JSON_MEMBERS).get("update_id");
        if (id != null) {
          return Long.parseLong(id.text()) + 1;
        }
      } catch (UnreadableJson | NumberFormatException e) {
        // This update has no usable id, so the one before it decides.
      }
    }
    return null;
  }

  private static String advice(int status, Profile<TelegramSettings> profile) {
    return switch (status) {
      case 401, 404 -> " Check bot_token.";
      case 409 ->
          " Either another program polls this bot, or it has a webhook, which DELETE"
              + " /api/v1/profiles/telegram/"
              + profile.name()
              + "/webhook removes.";
      default -> "";
    };
  }
}
