package dev.switchboard.provider.telegram;

import dev.switchboard.channel.IntakeResult;
import dev.switchboard.channel.ProfilePoller;
import dev.switchboard.channel.StaleProfileException;
import dev.switchboard.inbound.intake.Intake;
import dev.switchboard.platform.http.HttpCall;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.platform.json.JsonSlice;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.lease.Lease;
import dev.switchboard.profile.Profile;
import dev.switchboard.profile.ProfileType;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Long polling. An offset confirms a batch, so it is sent only once the batch is committed. It is
 * not stored: a new poller asks for all that is unconfirmed, and dedupe drops what it already has.
 */
@Singleton
final class Poller implements ProfilePoller<TelegramSettings> {
  private static final int BATCH = 100;
  private static final int MOST_PARTS = 10_000;
  private static final Duration WAIT = Duration.ofSeconds(25);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

  /** For a server that answers at once with nothing new. */
  private static final Duration IDLE_PAUSE = Duration.ofMillis(200);

  private final TelegramChannel channel;
  private final UpdateReader reader;
  private final Intake intake;
  private final BotApi bot;

  private record GetUpdates(
      @Nullable Long offset, int limit, long timeout, List<String> allowedUpdates) {}

  Poller(TelegramChannel channel, UpdateReader reader, Intake intake, BotApi bot) {
    this.channel = channel;
    this.reader = reader;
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
  public void read(Profile<TelegramSettings> profile, Lease lease) throws InterruptedException {
    Long offset = null;

    int failures = 0;
    // The first call does not wait, so that the state shows at once whether polling works.
    Duration wait = Duration.ZERO;
    while (lease.isHeld()) {
      try {
        // An offset is sent once, and never in a call that waits: after a quiet week Telegram may
        // count on from a lower id, which it would skip.
        Long confirming = offset;
        offset = null;
        // A batch too long to be read is among the failures, so each one halves it.
        int limit = Math.max(1, BATCH >> Math.min(failures, 7));
        List<JsonSlice> updates =
            fetch(
                profile.settings(),
                lease,
                confirming,
                limit,
                confirming == null ? wait : Duration.ZERO);
        boolean progress =
            updates.isEmpty() ? confirming != null : store(profile, updates).accepted() > 0;
        offset = offsetAfter(updates);
        lease.report("polling");
        failures = 0;
        wait = WAIT;
        lease.pause(progress ? Duration.ZERO : IDLE_PAUSE);
      } catch (HttpFailure e) {
        lease.fail(e.reason() + advice(e.status(), profile));
        wait = Duration.ZERO;
        lease.pause(e.backOff(++failures, LONGEST_PAUSE));
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof StaleProfileException)) {
          lease.fail("Updates cannot be stored just now. Telegram keeps them for 24 hours.");
        }
        lease.pause(Duration.ofSeconds(1));
      }
    }
  }

  private List<JsonSlice> fetch(
      TelegramSettings settings, Lease lease, @Nullable Long offset, int limit, Duration wait)
      throws HttpFailure {
    HttpCall call =
        BotApi.prepare(settings, "getUpdates")
            .readTimeout(wait.plus(HttpCall.DEFAULT_READ_TIMEOUT));
    lease.closeAtEnd(call);
    try {
      return bot.execute(call, new GetUpdates(offset, limit, wait.toSeconds(), UpdateKind.ALL))
          .elements(MOST_PARTS);
    } catch (UnreadableJson e) {
      throw BotApi.unreadable();
    }
  }

  private IntakeResult store(Profile<TelegramSettings> profile, List<JsonSlice> updates)
      throws ExecutionException, InterruptedException {
    return intake
        .submit(
            profile, updates.stream().map(update -> reader.read(profile, update.bytes())).toList())
        .get();
  }

  /** From this batch alone, and also past an update that could only be parked. */
  private static @Nullable Long offsetAfter(List<JsonSlice> updates) {
    for (int i = updates.size() - 1; i >= 0; i--) {
      OptionalLong id = idOf(updates.get(i));
      if (id.isPresent()) {
        return id.getAsLong() + 1;
      }
    }
    return null;
  }

  private static OptionalLong idOf(JsonSlice update) {
    try {
      JsonSlice id = update.members(MOST_PARTS).get("update_id");
      return id == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(id.text()));
    } catch (UnreadableJson | NumberFormatException e) {
      return OptionalLong.empty();
    }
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
