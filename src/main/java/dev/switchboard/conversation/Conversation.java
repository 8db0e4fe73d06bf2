package dev.switchboard.conversation;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.ProfileId;
import jakarta.persistence.Column;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.EmbeddedColumnNaming;
import org.jspecify.annotations.Nullable;

/** Channel, profile and peer, with its routing records. Change it only under its row lock. */
@Entity
@Table(name = "conversation")
@DynamicUpdate
public class Conversation {
  @Id public UUID id;
  String channel;
  String profile;
  String peer;
  long sequence;
  @Nullable Instant lastHeardAt;

  @Embedded
  @EmbeddedColumnNaming("stubsession_%s")
  public @Nullable StubBinding stubSession;

  @Embedded
  @EmbeddedColumnNaming("nextreply_%s")
  @Nullable StubBinding nextReply;

  /** A {@link UsedNextReply}, as JSON. */
  @Nullable String usedNextreply;

  /** Identifiers given up. A late item that still names one must not bring it back. */
  @Nullable List<UUID> releasedKeys;

  /** What its channel needs for an answer to land in the right place, such as a forum topic. */
  @Nullable String replyContext;

  /** When its queued or stashed messages next need a look. Only the queue's own SQL writes it. */
  @Column(insertable = false, updatable = false)
  @Nullable Instant sendDueAt;

  Conversation() {}

  Conversation(UUID id, ProfileId profile, String peer) {
    this.id = id;
    this.channel = profile.channel();
    this.profile = profile.name();
    this.peer = peer;
  }

  public UUID id() {
    return id;
  }

  public String peer() {
    return peer;
  }

  public @Nullable StubBinding stubSession() {
    return stubSession;
  }

  public @Nullable StubBinding nextReply() {
    return nextReply;
  }

  public long sequence() {
    return sequence;
  }

  public @Nullable String replyContext() {
    return replyContext;
  }

  public boolean hasSends() {
    return sendDueAt != null;
  }

  public boolean wasHeardAfter(Instant time) {
    return lastHeardAt != null && lastHeardAt.isAfter(time);
  }

  public void setNextReply(@Nullable StubBinding next) {
    nextReply = next;
    usedNextreply = null;
  }

  List<UUID> released() {
    return releasedKeys == null ? List.of() : releasedKeys;
  }

  void heard(@Nullable Instant time) {
    if (time != null && (lastHeardAt == null || time.isAfter(lastHeardAt))) {
      lastHeardAt = time;
    }
  }

  /** The sequence goes on above both, and the newer live record of each kind wins. */
  void absorb(Conversation other, Instant now) {
    sequence = Math.max(sequence, other.sequence);
    if (replyContext == null
        || (other.replyContext != null
            && !wasHeardAfter(requireNonNullElse(other.lastHeardAt, Instant.MIN)))) {
      replyContext = other.replyContext;
    }
    sendDueAt = sendDueAt == null ? other.sendDueAt : sendDueAt;
    heard(other.lastHeardAt);
    stubSession =
        newer(StubBinding.ifLive(stubSession, now), StubBinding.ifLive(other.stubSession, now));
    nextReply = newer(StubBinding.ifLive(nextReply, now), StubBinding.ifLive(other.nextReply, now));
    releasedKeys = Stream.concat(released().stream(), other.released().stream()).toList();
  }

  private static @Nullable StubBinding newer(
      @Nullable StubBinding one, @Nullable StubBinding other) {
    return one == null || (other != null && other.setAt().isAfter(one.setAt())) ? other : one;
  }
}
