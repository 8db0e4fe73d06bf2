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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the items of authentic requests, and answers once they are committed. */
@Singleton
public final class Intake {
  /** A request above either size gets a transaction of its own, and so delays no other. */
  private static final int SHARED_BYTES = 128 << 10;

  private static final int SHARED_ITEMS = 200;

  private final Semaphore room;
  private final int capacity;
  private final MessageCounts counts;
  private final SoloWriter solo;
  private final List<GroupWriter> groups;

  Intake(BatchCommit commit, MessageCounts counts, SwitchboardConfig config) {
    OutageLog outage = new OutageLog("Storing messages");
    this.counts = counts;
    this.capacity = config.intake().maxItems();
    this.room = new Semaphore(config.intake().maxItems());
    this.solo = new SoloWriter(commit, outage);
    this.groups =
        Stream.generate(() -> new GroupWriter(commit, solo, outage))
            .limit(config.intake().writers())
            .toList();
  }

  void start(@Observes StartupEvent event) {
    ThreadFactory threads = Threads.named("intake");
    groups.forEach(group -> threads.newThread(group).start());
  }

  void stop(@Observes ShutdownEvent event) {
    groups.forEach(GroupWriter::stop);
    solo.stop();
  }

  /**
   * Stores the items, or fails with a 503 {@link RequestException}, a database failure or {@link
   * StaleProfileException}. The future completes on an intake thread, so follow it with nothing
   * slow.
   *
   * @param authority the profile whose secret proved the request
   */
  public CompletableFuture<IntakeResult> submit(Profile<?> authority, List<InboundItem> items) {
    return submit(authority, items, null);
  }

  /** The same, for the items of a request, whose trace their records carry on. */
  public CompletableFuture<IntakeResult> submit(
      Profile<?> authority, List<InboundItem> items, @Nullable Trace trace) {
    return submit(new Submission(List.of(authority), items, null, trace));
  }

  public CompletableFuture<IntakeResult> submit(Submission submission) {
    int places = Math.min(submission.items.size(), capacity);
    if (!room.tryAcquire(places)) {
      return CompletableFuture.failedFuture(
          RequestException.unavailable(
              "The intake is full (SWITCHBOARD_INTAKE_MAX_ITEMS). Send the request again."));
    }
    CompletableFuture<IntakeResult> answer =
        submission.result.whenComplete(
            (receipt, failure) -> {
              room.release(places);
              if (receipt != null && receipt.duplicates() > 0) {
                counts.add(
                    submission.profiles.get(0).id().channel(),
                    MessageCounts.DUPLICATE,
                    receipt.duplicates());
              }
            });
    if (submission.bytes > SHARED_BYTES || submission.items.size() > SHARED_ITEMS) {
      solo.add(submission);
    } else {
      groupFor(submission).add(submission);
    }
    return answer;
  }

  /** A sender keeps to one writer, so that writers seldom meet at a lock. */
  private GroupWriter groupFor(Submission submission) {
    return groups.get(
        submission.inConversations.isEmpty()
            ? 0
            : Math.floorMod(
                submission.inConversations.get(0).lookup().keys().get(0).hashCode(),
                groups.size()));
  }
}
