package dev.switchboard.outbound.queue;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.ProviderError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What has become of a notification. It is stored as JSON. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class SendProgress {
  public List<Part> parts = new ArrayList<>();
  List<NotificationView.Step> history = new ArrayList<>();
  Set<NotificationStatus> published = new HashSet<>();
  @Nullable ProviderError error;

  /** Numbers the calls, so that an old outcome is not taken for a new one. */
  public int calls;

  int retries;
  @Nullable Instant retryingSince;

  /** Those of the retries that were for a fault, and not for a limit. */
  int faults;

  List<EarlyReports.Kept> early = new ArrayList<>();

  /** Of an interaction request: when the person last tapped it. */
  @Nullable Instant answeredAt;

  @Nullable Instant stashedAt;

  /** Let out of the stash, and so sent even if the window seems closed. */
  boolean released;

  /** A record is this notification's as long as it has the time at which this set it. */
  @Nullable Instant sessionSetAt;

  @Nullable Instant nextReplySetAt;
  @Nullable StubBinding replacedNextReply;
  boolean nextReplyWithdrawn;

  /** In the order in which a part goes through them. */
  public enum Stage {
    WAITING,
    CALLING,
    UNKNOWN,
    ACCEPTED,
    SENT,
    DELIVERED,
    READ
  }

  public record Part(Stage stage, int round, @Nullable String messageId, @Nullable Moment called) {}

  /** With the conversation's sequence, which shows whether the person has written since. */
  public record Moment(Instant time, long sequence) {}
}
