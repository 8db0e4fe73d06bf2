package dev.switchboard.channel;

import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.StatusReport;
import dev.switchboard.platform.json.RawJson;
import org.jspecify.annotations.Nullable;

/** What a channel made of one item. */
public sealed interface ParsedItem {
  /** The event's {@code data}, which may name the peer that only the intake can find. */
  @FunctionalInterface
  interface StubData {
    RawJson forPeer(String peer);
  }

  /** What an answer needs to land in the same place as this message. */
  @FunctionalInterface
  interface ReplyContext {
    ReplyContext UNCHANGED = before -> null;

    /** Empty for nothing, and null to keep what an earlier message told. */
    @Nullable String after(@Nullable String before);
  }

  /** What belongs to a conversation. */
  sealed interface InConversation extends ParsedItem {
    PeerLookup lookup();

    /** What it says of an outgoing message. */
    @Nullable StatusReport report();
  }

  /**
   * A message.
   *
   * @param opensWindow whether the provider now allows free answers to its sender
   * @param report of a bounce
   */
  record Message(
      PeerLookup lookup,
      RoutableMessage arrival,
      StubData data,
      boolean opensWindow,
      ReplyContext replyContext,
      @Nullable StatusReport report)
      implements InConversation {}

  record Status(PeerLookup lookup, StatusReport report, RawJson data) implements InConversation {
    public DeliveryStatus status() {
      return new DeliveryStatus(
          report.value(),
          report.message() == null ? null : report.message().id(),
          null,
          report.error());
    }
  }

  record Notice(String kind, RawJson data) implements ParsedItem {}

  /** An item that cannot be read or placed. The reason is a sentence for the operator. */
  record Parked(String reason) implements ParsedItem {}
}
