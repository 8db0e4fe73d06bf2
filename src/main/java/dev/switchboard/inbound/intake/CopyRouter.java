package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StubCopies;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.inbound.publish.EntrySource;
import dev.switchboard.message.Ids;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives each stub that a message is addressed to one copy, in whichever order its deliveries come.
 *
 * <p>The routing table decides about the first delivery. If a routing record takes it, that record
 * outranks every address, and no copies follow. Otherwise each further copy goes by its address
 * alone, because the conversation's records are by then the work of the first.
 */
record CopyRouter(Dedupe dedupe, ItemRouter router) {
  private static final Set<RouteKind> UNCLAIMED =
      EnumSet.of(RouteKind.STUBADDRESS, RouteKind.DEFAULT, RouteKind.UNSOLICITED);

  /** Returns true if this delivery of a known message names a stub that has no copy yet. */
  boolean namesNewStub(InboundItem item) {
    StubCopies stubs = item.stubCopies();
    return stubs != null
        && !item.isParked()
        && dedupe.hasSeen(stubs.unclaimedKey())
        && !stubs.copies().stream().map(StubCopies.Copy::key).allMatch(dedupe::hasSeen);
  }

  /** Returns the item's conversation, or null for a notice or a parked item. */
  @Nullable Conversation route(InboundItem item, EntrySource source, boolean isFirstDelivery) {
    StubCopies stubs = item.stubCopies();
    if (stubs == null) {
      return router.route(item, source);
    }
    if (!(item.parsed() instanceof ParsedItem.Message message)) {
      // A delivery may be parked for want of a stub, which the next one names.
      if (stubs.copies().isEmpty()) {
        dedupe.markSeen(List.of(stubs.unclaimedKey()));
      }
      return router.route(item, source);
    }
    Conversation conversation = null;
    if (isFirstDelivery) {
      ItemRouter.Routed first = router.routeMessage(item, source, message, null);
      conversation = first.conversation();
      if (!UNCLAIMED.contains(first.kind())) {
        return conversation;
      }
      dedupe.markSeen(List.of(stubs.unclaimedKey()));
      dedupe.markSeen(stubs.copies().stream().limit(1).map(StubCopies.Copy::key).toList());
    }
    for (StubCopies.Copy copy : stubs.copies()) {
      if (dedupe.markSeen(List.of(copy.key()))) {
        EntrySource entry =
            conversation == null ? source : source.withId(Ids.next(router.transaction().now()));
        conversation = router.routeMessage(item, entry, message, copy.stub()).conversation();
      }
    }
    return conversation;
  }
}
