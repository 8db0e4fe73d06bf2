package dev.switchboard.conversation.api;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationData;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Constraints;
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.platform.api.Timeout;
import dev.switchboard.platform.api.Timeouts;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileCache;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads and erases conversations, and sets and cancels their routing records. */
@Singleton
public final class ConversationService {
  private static final int MAX_NAME_LENGTH = 128;

  private final Database database;
  private final ConversationTransactions transactions;
  private final ProfileCache profiles;
  private final Conversations conversations;
  private final List<ConversationData> data;

  public record SetStubSession(
      @NotNull Stubref stubref,
      @Timeout(ChronoUnit.HOURS) @Nullable Double timeoutHours,
      @ShortText(MAX_NAME_LENGTH) @Nullable String feedbackAction)
      implements ApiBody {}

  public record SetNextReply(
      @NotNull Stubref stubref,
      @Timeout(ChronoUnit.MINUTES) @Nullable Double timeoutMinutes,
      @ShortText(MAX_NAME_LENGTH) @Nullable String feedbackAction)
      implements ApiBody {}

  public record SetSpecificReply(
      @NotBlank String providerMessageId,
      @NotBlank @ShortText(MAX_NAME_LENGTH) String specificreplyUuid,
      @Timeout(ChronoUnit.HOURS) @Nullable Double timeoutHours)
      implements ApiBody {}

  public record TiedMessage(@NotBlank String messageId) implements ApiBody {}

  public record SpecificReplyView(
      String providerMessageId, String specificreplyUuid, Instant expiresAt) {}

  ConversationService(
      Database database,
      ConversationTransactions transactions,
      ProfileCache profiles,
      Conversations conversations,
      @All List<ConversationData> data) {
    this.database = database;
    this.transactions = transactions;
    this.profiles = profiles;
    this.conversations = conversations;
    this.data = data;
  }

  public ConversationView read(ConversationAddress address) {
    return database
        .apiEntityTransaction(
            (sql, now) ->
                conversations
                    .idOf(requireProfile(address), identifierOf(address))
                    .flatMap(id -> conversations.view(id, now)))
        .orElseThrow(
            () ->
                RequestException.notFound(
                    "This profile has no conversation with that peer. A message or a routing record"
                        + " opens one."));
  }

  /** Erases a conversation, even if its profile has been deleted. */
  public void erase(ConversationAddress address) {
    ProfileId profile = new ProfileId(address.channel(), address.profile());
    Identifier peer = identifierOf(address);
    // A long history would outlast one transaction, so most of it is deleted first, without a lock.
    boolean rowsRemain = true;
    while (rowsRemain) {
      rowsRemain =
          database.apiEntityTransaction(
              (sql, now) ->
                  conversations
                      .idOf(profile, peer)
                      .filter(id -> data.stream().anyMatch(kept -> kept.deleteChunk(sql, id)))
                      .isPresent());
    }
    transactions.runWithEntities(
        locks -> {
          ConversationTransaction transaction = locks.lockWaiting(List.of(lookup(profile, peer)));
          transaction.conversations().forEach(transaction::erase);
          // A mistyped profile gets a 404, so that it cannot be mistaken for an erasure.
          return transaction.conversations().isEmpty() ? requireProfile(address) : profile;
        });
  }

  public ConversationView.Binding setStubSession(
      ConversationAddress address, SetStubSession request) {
    Optional<Duration> timeout =
        Optional.ofNullable(Constraints.check(request).timeoutHours())
            .map(hours -> Timeouts.of(hours, ChronoUnit.HOURS))
            .or(conversations.requireChannel(address.channel())::stubSessionTimeout);
    return openAndChange(
        address,
        (transaction, conversation) -> {
          Instant now = transaction.now();
          Instant expiry = timeout.map(now::plus).orElse(null);
          StubBinding session =
              new StubBinding(request.stubref().value(), request.feedbackAction(), now, expiry);
          conversation.setStubSession(session);
          return ConversationView.Binding.of(session, address.channel());
        });
  }

  public void cancelStubSession(ConversationAddress address) {
    changeIfExists(address, conversation -> conversation.setStubSession(null));
  }

  public ConversationView.Binding setNextReply(ConversationAddress address, SetNextReply request) {
    double minutes = requireNonNullElse(Constraints.check(request).timeoutMinutes(), 60.0);
    Duration timeout = Timeouts.of(minutes, ChronoUnit.MINUTES);
    return openAndChange(
        address,
        (transaction, conversation) -> {
          Instant now = transaction.now();
          StubBinding next =
              new StubBinding(
                  request.stubref().value(), request.feedbackAction(), now, now.plus(timeout));
          conversation.setNextReply(next);
          return ConversationView.Binding.of(next, address.channel());
        });
  }

  public void cancelNextReply(ConversationAddress address) {
    changeIfExists(address, conversation -> conversation.setNextReply(null));
  }

  public SpecificReplyView setSpecificReply(ConversationAddress address, SetSpecificReply request) {
    double hours = requireNonNullElse(Constraints.check(request).timeoutHours(), 30 * 24.0);
    Duration timeout = Timeouts.of(hours, ChronoUnit.HOURS);
    MessageRef message =
        conversations.requireChannel(address.channel()).messageRef(request.providerMessageId());
    String uuid = request.specificreplyUuid();
    return openAndChange(
        address,
        (transaction, conversation) -> {
          Instant expiry = transaction.now().plus(timeout);
          transaction.specificReplies().replace(conversation, message, uuid, expiry);
          return new SpecificReplyView(message.id(), uuid, expiry);
        });
  }

  /** Makes the replies to a message that was sent by other means join this conversation. */
  public TiedMessage tieMessageId(ConversationAddress address, TiedMessage request) {
    Identifier message =
        conversations
            .requireChannel(address.channel())
            .identifierOfMessage(Text.clean(Constraints.check(request).messageId()))
            .orElseThrow(
                () ->
                    RequestException.notFound(
                        "This channel does not find conversations by message ids."));
    return openAndChange(
        address,
        (transaction, conversation) -> {
          // A quick reply may already have opened a thread of its own under this id.
          transaction.takeIdentifier(conversation, message);
          return new TiedMessage(message.value());
        });
  }

  private <T> T openAndChange(
      ConversationAddress address, BiFunction<ConversationTransaction, Conversation, T> change) {
    return transactions.runWithEntities(
        locks -> {
          PeerLookup lookup = lookup(requireProfile(address), identifierOf(address));
          ConversationTransaction transaction = locks.lockWaiting(List.of(lookup));
          return change.apply(transaction, transaction.place(lookup).conversation());
        });
  }

  private void changeIfExists(ConversationAddress address, Consumer<Conversation> change) {
    transactions.runWithEntities(
        locks -> {
          PeerLookup lookup = lookup(requireProfile(address), identifierOf(address));
          locks.lockWaiting(List.of(lookup)).conversations().forEach(change);
          return lookup;
        });
  }

  private ProfileId requireProfile(ConversationAddress address) {
    return profiles.require(address.channel(), address.profile());
  }

  private Identifier identifierOf(ConversationAddress address) {
    return conversations.requireChannel(address.channel()).identifier(Text.clean(address.peer()));
  }

  private static PeerLookup lookup(ProfileId profile, Identifier peer) {
    return PeerLookup.of(profile, PeerIdentifiers.knownAs(List.of(peer)));
  }
}
