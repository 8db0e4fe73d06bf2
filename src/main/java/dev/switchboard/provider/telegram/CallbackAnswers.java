package dev.switchboard.provider.telegram;

import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.http.ProviderFailure;
import dev.switchboard.platform.json.UntrustedJsonReader;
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
 * neither stored nor repeated, and no update waits for it.
 */
@Singleton
final class CallbackAnswers {
  private static final int WAITING_PER_BOT = 500;
  private static final int CALLS_PER_BOT = 4;

  private final UntrustedJsonReader json;
  private final Map<ProfileId, Line> lines = new ConcurrentHashMap<>();

  private record Answer(String callbackQueryId) {}

  /** Each bot has its own, so one whose calls hang delays no other. Idle, it has no thread. */
  private record Line(Executor calls, OutageLog outage) {
    static Line of(ProfileId profile) {
      ThreadPoolExecutor calls =
          new ThreadPoolExecutor(
              CALLS_PER_BOT,
              CALLS_PER_BOT,
              1,
              TimeUnit.MINUTES,
              new LinkedBlockingQueue<>(WAITING_PER_BOT),
              Threads.named("telegram-answers"),
              new ThreadPoolExecutor.DiscardOldestPolicy());
      calls.allowCoreThreadTimeOut(true);
      return new Line(calls, new OutageLog("Answering the callback queries of " + profile.key()));
    }
  }

  CallbackAnswers(UntrustedJsonReader json) {
    this.json = json;
  }

  void answer(Profile<TelegramSettings> profile, String queryId) {
    if (profile.settings().whyOffline().isEmpty()) {
      Line line = lines.computeIfAbsent(profile.id(), Line::of);
      line.calls().execute(() -> send(profile.settings(), queryId, line.outage()));
    }
  }

  private void send(TelegramSettings settings, String queryId, OutageLog outage) {
    try {
      new BotApi(settings, json).call("answerCallbackQuery", new Answer(queryId));
      outage.ended();
    } catch (ProviderFailure e) {
      // 400 means that the query is too old, which is normal after a backlog.
      if (e.status() != 400) {
        outage.began(e);
      }
    }
  }
}
