package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.IntakeResult;
import dev.switchboard.inbound.publish.MessageCounts;
import dev.switchboard.platform.concurrent.OutageLog;
import dev.switchboard.platform.concurrent.Threads;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.tracing.Trace;
import dev.switchboard.profile.Profile;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Accepts the items of authentic requests, and answers once they are committed. */
@Singleton
public final class Intake {
  /** Gives backpressure: each item holds a permit until its request is answered. */
  private final Semaphore permits;

  private final int capacity;
  private final MessageCounts counts;
  private final SoloWriter solo;
  private final BatchSplitter splitter;
  private final List<GroupWriter> groups;

  Intake(
      BatchCommit commit,
      WaitingRequests waiting,
      Fallbacks fallbacks,
      MessageCounts counts,
      SwitchboardConfig config) {
    OutageLog outage = new OutageLog("Storing messages");
    this.counts = counts;
    this.capacity = config.intake().maxItems();
    this.permits = new Semaphore(config.intake().maxItems());
    this.solo = new SoloWriter(commit, waiting, outage);
    this.splitter = new BatchSplitter(commit, solo, waiting);
    this.groups =
        Stream.generate(() -> new GroupWriter(commit, solo, splitter, fallbacks, outage))
            .limit(config.intake().writers())
            .toList();
  }

  void start(@Observes StartupEvent event) {
    ThreadFactory threads = Threads.named("intake");
    groups.forEach(group -> threads.newThread(group).start());
  }

  void stop(@Observes ShutdownEvent event) {
    groups.forEach(GroupWriter::stop);
    splitter.stop();
    solo.stop();
  }

  /**
   * Stores the items. The future completes on an intake thread, so nothing slow may follow it. It
   * can fail with a {@link RequestException}, a database failure or {@link StaleProfileException}.
   *
   * @param authenticatedBy the profile whose secret proved the request
   */
  public CompletableFuture<IntakeResult> submit(
      Profile<?> authenticatedBy, List<InboundItem> items) {
    return submit(authenticatedBy, items, null);
  }

  public CompletableFuture<IntakeResult> submit(
      Profile<?> authenticatedBy, List<InboundItem> items, @Nullable Trace trace) {
    return submit(new Submission(List.of(authenticatedBy), items, null, trace));
  }

  CompletableFuture<IntakeResult> submit(Submission submission) {
    int needed = Math.min(submission.items.size(), capacity);
    if (!permits.tryAcquire(needed)) {
      return CompletableFuture.failedFuture(
          RequestException.unavailable(
              "The intake is full (SWITCHBOARD_INTAKE_MAX_ITEMS). Send the request again."));
    }
    CompletableFuture<IntakeResult> answer =
        submission.result.whenComplete(
            (result, failure) -> {
              permits.release(needed);
              if (result != null && result.duplicates() > 0) {
                String channel = submission.profiles.get(0).id().channel();
                counts.add(channel, MessageCounts.DUPLICATE, result.duplicates());
              }
            });
    if (submission.isLarge()) {
      solo.add(submission);
    } else {
      groupFor(submission).add(submission);
    }
    return answer;
  }

  /** One sender always gets the same writer, so that writers seldom compete for a lock. */
  private GroupWriter groupFor(Submission submission) {
    if (submission.inConversations.isEmpty()) {
      return groups.get(0);
    }
    UUID sender = submission.inConversations.get(0).lookup().keys().get(0);
    return groups.get(Math.floorMod(sender.hashCode(), groups.size()));
  }
}
