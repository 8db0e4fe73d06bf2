package dev.switchboard.conversation;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Reads conversations without locking them. The caller must be in a transaction with entities. */
@ApplicationScoped
public class Conversations implements PanacheRepositoryBase<Conversation, UUID> {
  private final Channels channels;

  Conversations(Channels channels) {
    this.channels = channels;
  }

  public Channel<?> requireChannel(String channel) {
    return channels
        .find(channel)
        .orElseThrow(() -> RequestException.notFound("There is no such channel."));
  }

  public Optional<UUID> idOf(ProfileId profile, Identifier identifier) {
    return idOf(identifier.keyIn(profile));
  }

  public Optional<UUID> idOf(UUID identifierKey) {
    return Optional.ofNullable(getEntityManager().find(KnownIdentifier.class, identifierKey))
        .map(known -> known.conversationId);
  }

  /** Adds to these ids those of the absorbed conversations whose rows are still moving to them. */
  public static List<UUID> withMovingIds(Sql sql, List<UUID> ids) {
    String moving = "select id from absorbed_conversation where survivor_id = any (?) and moving";
    return Stream.concat(ids.stream(), sql.queryIds(moving, Column.uuid(ids)).stream()).toList();
  }

  /** This also works for a conversation whose profile has been deleted. */
  public Optional<ConversationView> view(UUID id, Instant now) {
    return findByIdOptional(id)
        .filter(row -> row.sequence != Conversation.ABSORBED)
        .map(row -> ConversationView.of(row, identifiersOf(id), requireChannel(row.channel), now));
  }

  private List<String> identifiersOf(UUID id) {
    return getEntityManager()
        .createQuery(
            "select distinct value from KnownIdentifier where conversationId = ?1 order by value",
            String.class)
        .setParameter(1, id)
        .getResultList();
  }
}
