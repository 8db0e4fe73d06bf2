package dev.switchboard.conversation.api;

import dev.switchboard.channel.Addressing;
import dev.switchboard.conversation.Conversation;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.ApiBody;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.ProfileCache;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jboss.resteasy.reactive.ResponseStatus;
import org.jspecify.annotations.Nullable;

@Path("/api/v1/conversations/{channel}/{profile}/{peer}/message-ids")
@Tag(name = "Conversations")
public final class MessageIdResource {
  private final Database database;
  private final ProfileCache profiles;
  private final Conversations conversations;

  public record TiedMessage(String messageId) implements ApiBody {
    public TiedMessage {
      Check.required(messageId, "message_id");
    }
  }

  MessageIdResource(Database database, ProfileCache profiles, Conversations conversations) {
    this.database = database;
    this.profiles = profiles;
    this.conversations = conversations;
  }

  @POST
  @ResponseStatus(201)
  @Operation(summary = "Tie a mail that was sent by other means to this thread")
  public TiedMessage tie(
      @BeanParam ConversationResource.Address address, @Nullable TiedMessage body) {
    Addressing channel = conversations.addressing(address.channel());
    Identifier message =
        channel
            .identifierOfMessage(Text.clean(Check.required(body, "body").messageId()))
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
}
