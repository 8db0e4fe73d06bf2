package dev.switchboard.channel;

import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.StatusReport;
import dev.switchboard.platform.json.RawJson;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The meaning of one item, as the provider's parser found it. */
public sealed interface ParsedItem {
  /** Writes the event's {@code data}, which may contain the peer that only the intake knows. */
  @FunctionalInterface
  interface EventDataFactory {
    RawJson forPeer(String peer);
  }

  /**
   * Updates what the conversation remembers so that a reply appears in the right place, such as the
   * topic of a group. {@code MessageDraft.prepare} is given the stored value.
   */
  @FunctionalInterface
  interface ReplyContextUpdate {
    ReplyContextUpdate UNCHANGED = before -> null;

    /** Returns the new value, an empty string to clear it, or null to leave it unchanged. */
    @Nullable String after(@Nullable String before);
  }

  /** An item that belongs to a conversation. */
  sealed interface ConversationItem extends ParsedItem {
    /** Returns the identifiers by which the conversation is found or opened. */
    PeerLookup lookup();

    /** Returns what the item reports about an outgoing message, if anything. */
    @Nullable StatusReport report();
  }

  /**
   * A message from a peer.
   *
   * @param opensWindow whether it opens the {@link ReplyWindow} for its sender
   * @param report the failure of an outgoing message, if this message is a bounce
   */
  record Message(
      PeerLookup lookup,
      RoutableMessage routable,
      EventDataFactory data,
      boolean opensWindow,
      ReplyContextUpdate replyContext,
      @Nullable StatusReport report)
      implements ConversationItem {}

  /** The provider's report on an outgoing message. */
  record Status(PeerLookup lookup, StatusReport report, RawJson data) implements ConversationItem {
    public DeliveryStatus status() {
      return new DeliveryStatus(
          report.value(),
          report.message() == null ? null : report.message().id(),
          null,
          report.error());
    }
  }

  /** Something that concerns the profile and no conversation. */
  record Notice(String kind, RawJson data) implements ParsedItem {}

  /** A voice call. It is published as a notice, and opens the {@link ReplyWindow} for its peer. */
  record Call(PeerLookup lookup, @Nullable Instant at, Notice notice) implements ConversationItem {
    @Override
    public @Nullable StatusReport report() {
      return null;
    }
  }

  /**
   * An item that cannot be read or assigned to a conversation. It is stored, with a reason that
   * tells the operator what to fix before retrying it.
   */
  record Parked(String reason) implements ParsedItem {}
}
