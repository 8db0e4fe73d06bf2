package dev.switchboard.provider.telegram;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.http.HttpFailure;
import dev.switchboard.profile.Profile;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Stops the spinner on a tapped button. An answer is worthless after a few seconds, so it is
 * neither stored nor retried, and no update waits for it.
 */
@Singleton
final class CallbackAnswers {
  private static final int MAX_QUEUED_PER_BOT = 500;
  private static final int CALLS_PER_BOT = 4;

  private final BotApi bot;
  private final Map<ProfileId, Bulkhead> bulkheads = new ConcurrentHashMap<>();

  private record Answer(String callbackQueryId) {}

  /** Each bot has its own threads, so a bot whose calls hang does not delay the others. */
  private record Bulkhead(Executor calls, OutageLog outage) {
    static Bulkhead of(ProfileId profile) {
      ThreadPoolExecutor calls =
          new ThreadPoolExecutor(
              CALLS_PER_BOT,
              CALLS_PER_BOT,
              1,
              TimeUnit.MINUTES,
              new LinkedBlockingQueue<>(MAX_QUEUED_PER_BOT),
              Threads.named("telegram-answers"),
              new ThreadPoolExecutor.DiscardOldestPolicy());
      calls.allowCoreThreadTimeOut(true);
      return new Bulkhead(
          calls, new OutageLog("Answering the callback queries of " + profile.key()));
    }
  }

  CallbackAnswers(BotApi bot) {
    this.bot = bot;
  }

  void answer(Profile<TelegramSettings> profile, String queryId) {
    if (profile.settings().whyOffline().isEmpty()) {
      Bulkhead bulkhead = bulkheads.computeIfAbsent(profile.id(), Bulkhead::of);
      bulkhead.calls().execute(() -> send(profile.settings(), queryId, bulkhead.outage()));
    }
  }

  private void send(TelegramSettings settings, String queryId, OutageLog outage) {
    try {
      bot.call(settings, "answerCallbackQuery", new Answer(queryId));
      outage.ended();
    } catch (HttpFailure e) {
      // 400 means that the query is too old, which is normal after a backlog.
      if (e.status() != 400) {
        outage.began(e);
      }
    }
  }
}
