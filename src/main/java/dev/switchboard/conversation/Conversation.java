package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.json.Json;
import jakarta.persistence.Column;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Transient;
import java.time.Instant;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.annotations.EmbeddedColumnNaming;
import org.hibernate.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/**
 * The exchange between one profile and one peer, with its routing records. Hibernate only reads
 * this entity. Changes are stored by the {@link ConversationTransaction} that locked it.
 */
@Entity
@Immutable
@Table(name = "conversation")
public class Conversation {
  /** The sequence of an absorbed conversation, whose row stays until its other rows have moved. */
  static final long ABSORBED = -1;

  @Id UUID id;
  String channel;
  String profile;
  String peer;
  long sequence;

  /** The time of the person's last message that opened the reply window. */
  @Column(name = "last_heard_at")
  @Nullable Instant windowOpenedAt;

  @Embedded
  @EmbeddedColumnNaming("stubsession_%s")
  @Nullable StubBinding stubSession;

  @Embedded
  @EmbeddedColumnNaming("nextreply_%s")
  @Nullable StubBinding nextReply;

  /** A {@link UsedNextReply}, as JSON. */
  @Column(name = "used_nextreply")
  @Nullable String usedNextReply;

  /**
   * The identifiers that the person gave up. A late item must not bring one of them back. One that
   * still names the conversation is retired: it is looked up, but nothing is sent to it. The column
   * is null until the conversation's first change of identifiers or merge.
   */
  @Nullable List<UUID> releasedKeys;

  /** What the channel needs to send an answer to the right place, such as a forum topic. */
  @Nullable String replyContext;

  /** When its notifications next need attention. Only the queue's SQL writes this column. */
  @Nullable Instant sendDueAt;

  @Transient Set<ColumnGroup> changed = EnumSet.noneOf(ColumnGroup.class);
  @Transient List<UUID> absorbedIds = List.of();
  @Transient private @Nullable Conversation absorbedBy;

  /** Columns are written in groups, so that a message updates few. OPENED means a new row. */
  enum ColumnGroup {
    OPENED,
    ACTIVITY,
    RECORDS,
    RELEASED_KEYS
  }

  Conversation() {}

  Conversation(UUID id, ProfileId profile, String peer) {
    this.id = id;
    this.channel = profile.channel();
    this.profile = profile.name();
    this.peer = peer;
  }

  /** Returns the id to store in other rows. After a merge, that is the id of the survivor. */
  public UUID id() {
    return survivor().id;
  }

  /** Returns its own id, even if it has been absorbed in this transaction. */
  public UUID originalId() {
    return id;
  }

  /**
   * Returns every id under which its rows may be stored: its own, and those of the conversations
   * that it absorbed in this transaction or whose rows are still moving.
   */
  public List<UUID> allIds() {
    return absorbedIds.isEmpty()
        ? List.of(id)
        : Stream.concat(Stream.of(id), absorbedIds.stream()).toList();
  }

  public ProfileId profileId() {
    return new ProfileId(channel, profile);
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

  public boolean hasWaitingNotifications() {
    return sendDueAt != null;
  }

  public long nextSequence() {
    changed.add(ColumnGroup.ACTIVITY);
    return ++sequence;
  }

  public boolean windowOpenedAfter(Instant time) {
    return windowOpenedAt != null && windowOpenedAt.isAfter(time);
  }

  public void openWindow(Instant time) {
    if (!windowOpenedAfter(time)) {
      windowOpenedAt = time;
      changed.add(ColumnGroup.ACTIVITY);
    }
  }

  /** Moves the opening of the window back to this time, when the provider says it has closed. */
  public void backdateWindow(Instant time) {
    if (windowOpenedAfter(time)) {
      windowOpenedAt = time;
      changed.add(ColumnGroup.ACTIVITY);
    }
  }

  /** Null leaves the context as it is, and an empty text clears it. */
  public void setReplyContext(@Nullable String context) {
    if (context != null) {
      replyContext = context.isEmpty() ? null : context;
      changed.add(ColumnGroup.ACTIVITY);
    }
  }

  public void setStubSession(@Nullable StubBinding session) {
    stubSession = session;
    changed.add(ColumnGroup.RECORDS);
  }

  public void setNextReply(@Nullable StubBinding next) {
    nextReply = next;
    usedNextReply = null;
    changed.add(ColumnGroup.RECORDS);
  }

  /** Removes the nextreply, and remembers which message used it. */
  public void useNextReply(UUID message, Instant now) {
    String stubref = requireNonNull(nextReply).stubref();
    setNextReply(null);
    usedNextReply = Json.write(new UsedNextReply(message, stubref, now));
  }

  /** Returns true if the peer has written, and so did not get the conversation only from us. */
  boolean hasWritten() {
    return sequence > 0 || windowOpenedAt != null;
  }

  Conversation survivor() {
    return absorbedBy == null ? this : absorbedBy.survivor();
  }

  List<UUID> released() {
    return releasedKeys == null ? List.of() : releasedKeys;
  }

  void setReleased(Collection<UUID> keys) {
    releasedKeys = List.copyOf(keys);
    changed.add(ColumnGroup.RELEASED_KEYS);
  }

  void giveUp(UUID key) {
    if (!released().contains(key)) {
      setReleased(Stream.concat(released().stream(), Stream.of(key)).toList());
    }
  }

  void takeBack(UUID key) {
    if (released().contains(key)) {
      setReleased(released().stream().filter(other -> !other.equals(key)).toList());
    }
  }

  /** The sequence continues above both, and the newer live record of each kind wins. */
  void absorb(Conversation other, Instant now) {
    sequence = Math.max(sequence, other.sequence);
    if (replyContext == null
        || (other.replyContext != null
            && !windowOpenedAfter(requireNonNullElse(other.windowOpenedAt, Instant.MIN)))) {
      replyContext = other.replyContext;
    }
    sendDueAt = sendDueAt == null ? other.sendDueAt : sendDueAt;
    if (other.windowOpenedAt != null) {
      openWindow(other.windowOpenedAt);
    }
    stubSession =
        newer(StubBinding.ifLive(stubSession, now), StubBinding.ifLive(other.stubSession, now));
    nextReply = newer(StubBinding.ifLive(nextReply, now), StubBinding.ifLive(other.nextReply, now));
    setReleased(Stream.concat(released().stream(), other.released().stream()).distinct().toList());
    changed.addAll(List.of(ColumnGroup.ACTIVITY, ColumnGroup.RECORDS));
    absorbedIds = Stream.concat(absorbedIds.stream(), other.allIds().stream()).toList();
    other.absorbedBy = this;
  }

  private static @Nullable StubBinding newer(
      @Nullable StubBinding one, @Nullable StubBinding other) {
    return one == null || (other != null && other.setAt().isAfter(one.setAt())) ? other : one;
  }
}
