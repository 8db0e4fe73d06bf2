package dev.switchboard.conversation.api;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationTransaction;
import dev.switchboard.conversation.ConversationTransactions;
import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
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
import jakarta.inject.Singleton;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Reads and erases conversations, and sets and cancels their routing records. */
@Singleton
public final class ConversationService {
  private static final int MAX_NAME_LENGTH = 128;

  private final Database database;
  private final ConversationTransactions transactions;
  private final ProfileCache profiles;
  private final Conversations conversations;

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
      Conversations conversations) {
    this.database = database;
    this.transactions = transactions;
    this.profiles = profiles;
    this.conversations = conversations;
  }

  public ConversationView read(ConversationAddress address) {
    String unknown =
        "This profile has no conversation with that peer. A message or a routing record opens one.";
    return database
        .apiEntityTransaction(
            (sql, now) ->
                conversations
                    .idOf(
                        profiles.require(address.channel(), address.profile()),
                        identifierOf(address))
                    .flatMap(id -> conversations.view(id, now)))
        .orElseThrow(() -> RequestException.notFound(unknown));
  }

  /**
   * Erases a conversation, even if its profile has been deleted. A released identifier that nobody
   * has used since erases its former owner, and any empty conversation that was opened under it.
   */
  public void erase(ConversationAddress address) {
    ProfileId profile = new ProfileId(address.channel(), address.profile());
    PeerLookup lookup = PeerLookup.addressed(profile, identifierOf(address));
    Set<UUID> erased = new HashSet<>();
    List<UUID> found =
        transactions.runForApi(locks -> eraseStep(locks.lockToErase(lookup), erased));
    while (!erased.containsAll(found)) {
      // The later steps go by id, because the number may get a new owner meanwhile.
      List<UUID> ids = found;
      found = transactions.runForApi(locks -> eraseStep(locks.lockSurvivors(ids), erased));
    }
    if (erased.isEmpty()) {
      // A mistyped profile gets a 404, so that it cannot be mistaken for an erasure.
      requireProfile(address);
    }
  }

  private static List<UUID> eraseStep(ConversationTransaction transaction, Set<UUID> erased) {
    List<Conversation> found = transaction.conversations();
    found.forEach(one -> transaction.eraseStep(one, () -> erased.add(one.id())));
    return found.stream().map(Conversation::id).toList();
  }

  public ConversationView.Binding setStubSession(
      ConversationAddress address, SetStubSession request) {
    Optional<Duration> timeout =
        Optional.ofNullable(Constraints.check(request).timeoutHours())
            .map(hours -> Timeouts.of(hours, ChronoUnit.HOURS))
            .or(conversations.requireChannel(address.channel())::stubSessionTimeout);
    return bind(
        address,
        request.stubref(),
        request.feedbackAction(),
        timeout,
        Conversation::setStubSession);
  }

  public void cancelStubSession(ConversationAddress address) {
    changeIfExists(
        lookup(address), (transaction, conversation) -> conversation.setStubSession(null));
  }

  public ConversationView.Binding setNextReply(ConversationAddress address, SetNextReply request) {
    double minutes = requireNonNullElse(Constraints.check(request).timeoutMinutes(), 60.0);
    Optional<Duration> timeout = Optional.of(Timeouts.of(minutes, ChronoUnit.MINUTES));
    return bind(
        address, request.stubref(), request.feedbackAction(), timeout, Conversation::setNextReply);
  }

  public void cancelNextReply(ConversationAddress address) {
    changeIfExists(lookup(address), (transaction, conversation) -> conversation.setNextReply(null));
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
    String refusal = "This channel does not find conversations by message ids.";
    Identifier message =
        conversations
            .requireChannel(address.channel())
            .identifierOfMessage(Text.clean(Constraints.check(request).messageId()))
            .orElseThrow(() -> RequestException.notFound(refusal));
    return openAndChange(
        address,
        (transaction, conversation) -> {
          // A quick reply may already have opened a thread of its own under this id.
          transaction.takeIdentifier(conversation, message);
          return new TiedMessage(message.value());
        });
  }

  private ConversationView.Binding bind(
      ConversationAddress address,
      Stubref stub,
      @Nullable String action,
      Optional<Duration> timeout,
      BiConsumer<Conversation, StubBinding> setter) {
    return openAndChange(
        address,
        (transaction, conversation) -> {
          Instant now = transaction.now();
          StubBinding binding =
              new StubBinding(stub.value(), action, now, timeout.map(now::plus).orElse(null));
          setter.accept(conversation, binding);
          return ConversationView.Binding.of(binding, address.channel());
        });
  }

  private <T> T openAndChange(
      ConversationAddress address, BiFunction<ConversationTransaction, Conversation, T> change) {
    PeerLookup lookup = lookup(address);
    return transactions.runForApi(
        locks -> {
          ConversationTransaction transaction = locks.lockWaiting(List.of(lookup));
          return change.apply(transaction, transaction.place(lookup).conversation());
        });
  }

  /** Returns false if there is no such conversation. */
  private boolean changeIfExists(
      PeerLookup lookup, BiConsumer<ConversationTransaction, Conversation> change) {
    return transactions.runForApi(
        locks -> {
          ConversationTransaction transaction = locks.lockWaiting(List.of(lookup));
          transaction.conversations().forEach(found -> change.accept(transaction, found));
          return !transaction.conversations().isEmpty();
        });
  }

  private PeerLookup lookup(ConversationAddress address) {
    return PeerLookup.of(requireProfile(address), identifierOf(address));
  }

  private ProfileId requireProfile(ConversationAddress address) {
    return database.apiEntityTransaction(
        (sql, now) -> profiles.require(address.channel(), address.profile()));
  }

  private Identifier identifierOf(ConversationAddress address) {
    return conversations.requireChannel(address.channel()).identifier(Text.clean(address.peer()));
  }
}
