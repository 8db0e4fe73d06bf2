package dev.switchboard.outbound.api;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationRows;
import dev.switchboard.conversation.LockedConversations;
import dev.switchboard.inbound.intake.StatusLog;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.ProviderError;
import dev.switchboard.outbound.queue.Notification;
import dev.switchboard.outbound.queue.NotificationStatus;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.platform.database.Database;
import jakarta.inject.Singleton;
import java.util.List;

/** Drops what waits for a person's window to open, as their Reject would. */
@Singleton
public final class StashCancellation {
  private final Database database;
  private final ConversationRows conversationRows;
  private final Senders senders;
  private final StatusLog statuses;

  StashCancellation(
      Database database, ConversationRows conversationRows, Senders senders, StatusLog statuses) {
    this.database = database;
    this.conversationRows = conversationRows;
    this.senders = senders;
    this.statuses = statuses;
  }

  public void cancel(ProfileId profile, String peer) {
    PeerLookup lookup =
        PeerLookup.of(
            profile,
            PeerIdentifiers.knownAs(
                List.of(senders.addressing(profile.channel()).identifier(peer))));
    database.apiTransaction(
        (sql, now) -> {
          LockedConversations conversations =
              LockedConversations.awaited(conversationRows, sql, now, List.of(lookup));
          NotificationUnitOfWork ledger =
              new NotificationUnitOfWork(sql, now, conversations, senders);
          ledger.loadWaiting(conversations.named(lookup), Integer.MAX_VALUE);
          for (Conversation conversation : conversations.named(lookup)) {
            for (Notification stashed : ledger.of(conversation, NotificationStatus.STASHED)) {
              ledger.advance(
                  conversation,
                  stashed,
                  NotificationStatus.REJECTED,
                  new ProviderError(null, "The stash was cancelled in the console.", null));
            }
          }
          conversations.save();
          ledger.save();
          statuses.publish(sql, now, ledger.takeStatuses());
          return true;
        });
  }
}
