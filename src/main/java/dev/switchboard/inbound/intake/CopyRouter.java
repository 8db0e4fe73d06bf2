package dev.switchboard.inbound.intake;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.channel.StubCopies;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.inbound.publish.EntrySource;
import dev.switchboard.message.Ids;
import dev.switchboard.message.Stubref;
import dev.switchboard.profile.RoutingOptions;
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
        && (dedupe.hasSeen(stubs.unclaimedKey()) || wasOnlyParked(stubs))
        && !stubs.stubs().stream().allMatch(stub -> dedupe.hasSeen(stubs.copyKey(stub.value())));
  }

  /** Returns true if another delivery was routed while this one was parked. */
  boolean wasRouted(InboundItem item) {
    StubCopies stubs = item.stubCopies();
    return stubs != null && !item.isParked() && dedupe.hasSeen(stubs.routedKey());
  }

  /** Returns the item's conversation, or null for a notice or a parked item. */
  @Nullable Conversation route(InboundItem item, EntrySource source) {
    StubCopies stubs = item.stubCopies();
    if (stubs == null) {
      return router.route(item, source);
    }
    if (!(item.parsed() instanceof ParsedItem.Message message)) {
      // A delivery may be parked for want of a stub, which the next one names.
      if (stubs.stubs().isEmpty()) {
        dedupe.markSeen(List.of(stubs.parkedKey()));
      }
      return router.route(item, source);
    }
    Conversation conversation = null;
    if (dedupe.markSeen(List.of(stubs.routedKey()))) {
      ItemRouter.Routed first = router.routeMessage(item, source, message, null);
      conversation = first.conversation();
      if (!UNCLAIMED.contains(first.route().kind())) {
        return conversation;
      }
      dedupe.markSeen(List.of(stubs.unclaimedKey()));
      record(stubs, first);
    }
    RoutingOptions options = item.profile().settings().routingOptions();
    for (Stubref stub : stubs.stubs()) {
      if (dedupe.markSeen(List.of(stubs.copyKey(stub.value())))) {
        EntrySource entry =
            conversation == null ? source : source.withId(Ids.next(router.transaction().now()));
        ItemRouter.Copy copy =
            new ItemRouter.Copy(stub, session -> takesOver(stubs, stub, session, options));
        ItemRouter.Routed routed = router.routeMessage(item, entry, message, copy);
        conversation = routed.conversation();
        record(stubs, routed);
      }
    }
    return conversation;
  }

  private boolean wasOnlyParked(StubCopies stubs) {
    return dedupe.hasSeen(stubs.parkedKey()) && !dedupe.hasSeen(stubs.routedKey());
  }

  /** The stub that got the message may be the default one, whose address a later delivery names. */
  private void record(StubCopies stubs, ItemRouter.Routed routed) {
    String stub = routed.route().stubref();
    if (stub != null) {
      dedupe.markSeen(List.of(stubs.copyKey(stub)));
      dedupe.markSeen(List.of(stubs.sessionKey(stub, router.transaction().now())));
    }
  }

  /**
   * Of the stubs that a message is addressed to, the one whose name sorts first keeps the
   * conversation, so that the order of the copies does not matter. A stubsession that a stub has
   * set since is left alone.
   */
  private boolean takesOver(
      StubCopies stubs, Stubref addressed, StubBinding session, RoutingOptions options) {
    Stubref holder = Stubref.of(session.stubref());
    return (holder.equals(options.defaultStubref())
            || addressed.value().compareTo(holder.value()) < 0)
        && dedupe.lookUp(stubs.sessionKey(session.stubref(), session.setAt()));
  }
}
