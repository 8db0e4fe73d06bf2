package dev.switchboard.conversation.api;

import dev.switchboard.conversation.ConversationView;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.platform.database.Database;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds conversations by their ids and keys. Each method opens its own transaction. */
@Singleton
public final class ConversationLookup {
  private final Database database;
  private final Conversations conversations;

  ConversationLookup(Database database, Conversations conversations) {
    this.database = database;
    this.conversations = conversations;
  }

  public ConversationView view(UUID id) {
    return database
        .apiEntityTransaction((sql, now) -> conversations.view(id, now))
        .orElseThrow(ConversationLookup::unknown);
  }

  /** Uses another identifier if the peer has been released, as after a change of number. */
  public ConversationAddress addressOf(UUID id) {
    ConversationView view = view(id);
    String peer =
        view.identifiers().contains(view.peer())
            ? view.peer()
            : view.identifiers().stream().findFirst().orElseThrow(ConversationLookup::unknown);
    return new ConversationAddress(view.channel(), view.profile(), peer);
  }

  /** Returns the id of the conversation that the first known identifier key belongs to. */
  public @Nullable UUID firstKnown(List<UUID> keys) {
    return database
        .apiEntityTransaction(
            (sql, now) ->
                keys.stream().map(conversations::idOf).flatMap(Optional::stream).findFirst())
        .orElse(null);
  }

  private static RequestException unknown() {
    return RequestException.notFound(
        "There is no such conversation. It may have been erased, or merged into an older one.");
  }
}
