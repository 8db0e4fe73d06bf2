package dev.switchboard.conversation.api;

import static java.util.Objects.requireNonNullElse;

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
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileCache;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/conversations/{channel}/{profile}/{peer}")
@Tag(name = "Conversations")
public final class ConversationResource {
  private static final int LONGEST_NAME = 128;

  private final Database database;
  private final ProfileCache profiles;
  private final Conversations conversations;
  private final SpecificReplies specificReplies;

  /** A conversation under any of its identifiers. */
  public record Address(
      @PathParam("channel") String channel,
      @PathParam("profile") String profile,
      @PathParam("peer") String peer) {}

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

  public record SpecificReplyView(
      String providerMessageId, String specificreplyUuid, Instant expiresAt) {}

  ConversationResource(
      Database database,
      ProfileCache profiles,
      Conversations conversations,
      SpecificReplies specificReplies) {
    this.database = database;
    this.profiles = profiles;
    this.conversations = conversations;
    this.specificReplies = specificReplies;
  }

  @GET
  @Operation(summary = "Read a conversation's live records and identifiers")
  public ConversationView read(@BeanParam Address address) {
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

  @DELETE
  @Operation(summary = "Erase a conversation with its records and messages")
  public void erase(@BeanParam Address address) {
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

  @PUT
  @Path("/stubsession")
  @Operation(summary = "Send this conversation's messages to a stub until the record expires")
  public ConversationView.Binding setStubSession(
      @BeanParam Address address, @Nullable SetStubSession body) {
    SetStubSession given = Check.required(body, "body");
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

  @DELETE
  @Path("/stubsession")
  @Operation(summary = "Cancel the stubsession")
  public void cancelStubSession(@BeanParam Address address) {
    ifExists(address, (sql, conversation) -> conversation.stubSession = null);
  }

  @PUT
  @Path("/nextreply")
  @Operation(summary = "Send only the next reply to a stub")
  public ConversationView.Binding setNextReply(
      @BeanParam Address address, @Nullable SetNextReply body) {
    SetNextReply given = Check.required(body, "body");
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

  @DELETE
  @Path("/nextreply")
  @Operation(summary = "Cancel the nextreply")
  public void cancelNextReply(@BeanParam Address address) {
    ifExists(address, (sql, conversation) -> conversation.setNextReply(null));
  }

  @POST
  @Path("/specificreplies")
  @ResponseStatus(201)
  @Operation(summary = "Give the replies to one outgoing message a uuid")
  public SpecificReplyView setSpecificReply(
      @BeanParam Address address, @Nullable SetSpecificReply body) {
    SetSpecificReply given = Check.required(body, "body");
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

  private <T> T change(Address address, BiFunction<Conversation, Instant, T> change) {
    return database.withEntities(
        (sql, now) ->
            change.apply(
                conversations.lockOrOpen(profileOf(address), identifierOf(address), now), now));
  }

  private void ifExists(Address address, BiConsumer<Sql, Conversation> change) {
    database.withEntities(
        (sql, now) -> {
          Optional<Conversation> found =
              conversations.lock(profileOf(address), identifierOf(address));
          found.ifPresent(conversation -> change.accept(sql, conversation));
          return found;
        });
  }

  private ProfileId profileOf(Address address) {
    return profiles.require(address.channel(), address.profile());
  }

  private Identifier identifierOf(Address address) {
    return conversations.addressing(address.channel()).identifier(Text.clean(address.peer()));
  }
}
