package dev.switchboard.conversation.api;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.channel.Addressing;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.conversation.SpecificReplies;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.Constraints;
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileCache;
import jakarta.inject.Singleton;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

@Singleton
public final class ConversationService {
  private static final int LONGEST_NAME = 128;

  private final Database database;
  private final ProfileCache profiles;
  private final Conversations conversations;
  private final SpecificReplies specificReplies;

  public record SetStubSession(
      @NotNull Stubref stubref,
      @Nullable Double timeoutHours,
      @ShortText(LONGEST_NAME) @Nullable String feedbackAction)
      implements ApiBody {}

  public record SetNextReply(
      @NotNull Stubref stubref,
      @Nullable Double timeoutMinutes,
      @ShortText(LONGEST_NAME) @Nullable String feedbackAction)
      implements ApiBody {}

  public record SetSpecificReply(
      @NotBlank String providerMessageId,
      @NotBlank @ShortText(LONGEST_NAME) String specificreplyUuid,
      @Nullable Double timeoutHours)
      implements ApiBody {}

  public record TiedMessage(@NotBlank String messageId) implements ApiBody {}

  public record SpecificReplyView(
      String providerMessageId, String specificreplyUuid, Instant expiresAt) {}

  ConversationService(
      Database database,
      ProfileCache profiles,
      Conversations conversations,
      SpecificReplies specificReplies) {
    this.database = database;
    this.profiles = profiles;
    this.conversations = conversations;
    this.specificReplies = specificReplies;
  }

  public ConversationView read(ConversationAddress address) {
    return database.withEntities(
        (sql, now) -> {
          Conversation conversation =
              conversations
                  .idOf(profileOf(address), identifierOf(address))
                  .flatMap(conversations::findByIdOptional)
                  .orElseThrow(
                      () ->
                          RequestException.notFound(
                              "This profile has no conversation with that peer. A message or a"
                                  + " routing record opens one."));
          return ConversationView.of(
              conversation,
              conversations.identifiersOf(conversation),
              conversations.addressing(address.channel()),
              now);
        });
  }

  public void erase(ConversationAddress address) {
    // A conversation outlives its profile.
    ProfileId profile = new ProfileId(address.channel(), address.profile());
    Identifier peer = identifierOf(address);
    // A long history would outlast one transaction.
    boolean more = true;
    while (more) {
      more =
          database.withEntities(
              (sql, now) ->
                  conversations
                      .idOf(profile, peer)
                      .filter(id -> conversations.deleteChunk(sql, id))
                      .isPresent());
    }
    database.withEntities(
        (sql, now) -> {
          Optional<Conversation> found = conversations.lock(profile, peer);
          // A mistyped profile must not pass for an erasure.
          found.ifPresentOrElse(
              conversation -> conversations.erase(sql, conversation), () -> profileOf(address));
          return found;
        });
  }

  public ConversationView.Binding setStubSession(
      ConversationAddress address, SetStubSession given) {
    Constraints.check(given);
    Optional<Duration> timeout =
        Optional.ofNullable(given.timeoutHours())
            .map(hours -> Check.timeout(hours, ChronoUnit.HOURS, "timeout_hours"))
            .or(conversations.addressing(address.channel())::stubSessionTimeout);
    return change(
        address,
        (conversation, now) -> {
          StubBinding session =
              new StubBinding(
                  given.stubref().value(),
                  given.feedbackAction(),
                  now,
                  timeout.map(now::plus).orElse(null));
          conversation.stubSession = session;
          return ConversationView.Binding.of(session, address.channel());
        });
  }

  public void cancelStubSession(ConversationAddress address) {
    ifExists(address, (sql, conversation) -> conversation.stubSession = null);
  }

  public ConversationView.Binding setNextReply(ConversationAddress address, SetNextReply given) {
    Constraints.check(given);
    Duration timeout =
        Check.timeout(
            requireNonNullElse(given.timeoutMinutes(), 60.0),
            ChronoUnit.MINUTES,
            "timeout_minutes");
    return change(
        address,
        (conversation, now) -> {
          StubBinding next =
              new StubBinding(
                  given.stubref().value(), given.feedbackAction(), now, now.plus(timeout));
          conversation.setNextReply(next);
          return ConversationView.Binding.of(next, address.channel());
        });
  }

  public void cancelNextReply(ConversationAddress address) {
    ifExists(address, (sql, conversation) -> conversation.setNextReply(null));
  }

  public SpecificReplyView setSpecificReply(ConversationAddress address, SetSpecificReply given) {
    Constraints.check(given);
    Duration timeout =
        Check.timeout(
            requireNonNullElse(given.timeoutHours(), 30 * 24.0), ChronoUnit.HOURS, "timeout_hours");
    MessageRef message =
        conversations.addressing(address.channel()).messageRef(given.providerMessageId());
    return change(
        address,
        (conversation, now) -> {
          specificReplies.set(
              conversation, message, given.specificreplyUuid(), now, now.plus(timeout));
          return new SpecificReplyView(message.id(), given.specificreplyUuid(), now.plus(timeout));
        });
  }

  public TiedMessage tieMessageId(ConversationAddress address, TiedMessage given) {
    Addressing channel = conversations.addressing(address.channel());
    Identifier message =
        channel
            .identifierOfMessage(Text.clean(given.messageId()))
            .orElseThrow(
                () ->
                    RequestException.notFound(
                        "This channel does not find conversations by message ids."));
    return database.withEntities(
        (sql, now) -> {
          ProfileId profile = profiles.require(address.channel(), address.profile());
          Conversation conversation =
              conversations.lockOrOpen(
                  profile, channel.identifier(Text.clean(address.peer())), now);
          // A quick reply may already have opened a thread of its own under this id.
          sql.update(
              """
              insert into conversation_identifier (key, conversation_id, value) values (?, ?, ?)
              on conflict (key) do update set conversation_id = excluded.conversation_id
              """,
              message.keyIn(profile),
              conversation.id,
              message.value());
          return new TiedMessage(message.value());
        });
  }

  private <T> T change(ConversationAddress address, BiFunction<Conversation, Instant, T> change) {
    return database.withEntities(
        (sql, now) ->
            change.apply(
                conversations.lockOrOpen(profileOf(address), identifierOf(address), now), now));
  }

  private void ifExists(ConversationAddress address, BiConsumer<Sql, Conversation> change) {
    database.withEntities(
        (sql, now) -> {
          Optional<Conversation> found =
              conversations.lock(profileOf(address), identifierOf(address));
          found.ifPresent(conversation -> change.accept(sql, conversation));
          return found;
        });
  }

  private ProfileId profileOf(ConversationAddress address) {
    return profiles.require(address.channel(), address.profile());
  }

  private Identifier identifierOf(ConversationAddress address) {
    return conversations.addressing(address.channel()).identifier(Text.clean(address.peer()));
  }
}
