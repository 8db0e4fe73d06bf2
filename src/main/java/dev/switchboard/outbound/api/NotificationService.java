package dev.switchboard.outbound.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationLocks;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.WriteStep;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.outbound.dispatch.SendDispatcher;
import dev.switchboard.outbound.queue.NotificationRows;
import dev.switchboard.outbound.queue.NotificationUnitOfWork;
import dev.switchboard.outbound.queue.NotificationView;
import dev.switchboard.outbound.queue.Notifications;
import dev.switchboard.outbound.rate.SendRates;
import dev.switchboard.outbound.state.NotificationStatus;
import dev.switchboard.outbound.window.Stash;
import dev.switchboard.platform.api.Idempotency;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Queues and reads notifications, for the API and the console. */
@Singleton
public final class NotificationService {
  private final ConversationTransactions transactions;
  private final Channels channels;
  private final NotificationRequestReader reader;
  private final Notifications notifications;
  private final NotificationHistory history;
  private final SendDispatcher dispatcher;

  @JsonInclude(JsonInclude.Include.ALWAYS)
  public record Queued(
      UUID id,
      String channel,
      @Nullable String to,
      NotificationStatus status,
      @Nullable String sessionuuid) {
    private Queued withRecipient(@Nullable String recipient) {
      return new Queued(id, channel, recipient, status, sessionuuid);
    }
  }

  public record QueuedResponse(List<Queued> notifications) {
    private QueuedResponse withRecipients(Map<UUID, String> byId) {
      return new QueuedResponse(
          notifications.stream().map(each -> each.withRecipient(byId.get(each.id()))).toList());
    }
  }

  NotificationService(
      ConversationTransactions transactions,
      Channels channels,
      NotificationRequestReader reader,
      Notifications notifications,
      NotificationHistory history,
      SendDispatcher dispatcher) {
    this.transactions = transactions;
    this.channels = channels;
    this.reader = reader;
    this.notifications = notifications;
    this.history = history;
    this.dispatcher = dispatcher;
  }

  public QueuedResponse send(@Nullable String idempotencyKey, NotificationRequest request) {
    Supplier<List<PlatformMessage>> messages = readOrDeferRefusal(request, idempotencyKey != null);
    return transactions.runForApi(
        locks -> {
          Supplier<QueuedResponse> enqueue = () -> enqueue(locks, request, messages.get());
          return idempotencyKey == null
              ? enqueue.get()
              : enqueueOnce(locks.sql(), idempotencyKey, request, enqueue);
        });
  }

  public NotificationView read(String id) {
    return RequestParameters.uuid(id)
        .flatMap(history::find)
        .orElseThrow(() -> RequestException.notFound("There is no notification with this id."));
  }

  /** Discards what is stashed for a person, as their tap on Reject would. */
  public void cancelStash(ProfileId profile, String peer) {
    PeerLookup lookup = PeerLookup.of(profile, channels.get(profile.channel()).identifier(peer));
    transactions.runForApi(
        locks -> {
          ConversationTransaction transaction = locks.lockWaiting(List.of(lookup));
          NotificationUnitOfWork work = notifications.in(transaction);
          work.loadWaiting(transaction.conversations(), Stash.CHUNK);
          for (Conversation conversation : transaction.conversations()) {
            Stash.of(work).reject(conversation, "The stash was cancelled in the console.");
          }
          return lookup;
        });
  }

  private QueuedResponse enqueue(
      ConversationLocks locks, NotificationRequest request, List<PlatformMessage> messages) {
    NotificationEnqueuer enqueuer = new NotificationEnqueuer(request, messages);
    ConversationTransaction transaction = locks.lockWaiting(enqueuer.lookups());
    for (PlatformMessage message : messages) {
      ProfileId profile = message.profileSender().profile().id();
      transaction.join(WriteStep.SEND_RATE, () -> SendRates.create(locks.sql(), profile));
      locks.sql().afterCommit(() -> dispatcher.wake(profile));
    }
    return new QueuedResponse(enqueuer.enqueue(notifications.in(transaction)));
  }

  /** The stored answer leaves out the recipients, so that erasing a person need not find it. */
  private static QueuedResponse enqueueOnce(
      Sql sql, String key, NotificationRequest request, Supplier<QueuedResponse> enqueue) {
    Map<UUID, String> recipients = new HashMap<>();
    Supplier<QueuedResponse> first =
        () -> {
          QueuedResponse response = enqueue.get();
          response.notifications().forEach(each -> recipients.put(each.id(), each.to()));
          return response.withRecipients(Map.of());
        };
    QueuedResponse stored =
        Idempotency.once(sql, "notifications", key, request, QueuedResponse.class, first);
    if (recipients.isEmpty()) { // The request is a repeat.
      NotificationRows.byId(sql, stored.notifications().stream().map(Queued::id).toList())
          .forEach(each -> recipients.put(each.id(), each.options().to()));
    }
    return stored.withRecipients(recipients);
  }

  /**
   * Fills in and checks the request. If it may be a repeat, a refusal is thrown only when the
   * supplier is called, because a repeat must get its first answer even if it is now invalid.
   */
  private Supplier<List<PlatformMessage>> readOrDeferRefusal(
      NotificationRequest request, boolean mayBeRepeat) {
    try {
      List<PlatformMessage> messages = reader.read(request);
      return () -> messages;
    } catch (RequestException refusal) {
      if (!mayBeRepeat) {
        throw refusal;
      }
      return () -> {
        throw refusal;
      };
    }
  }
}
