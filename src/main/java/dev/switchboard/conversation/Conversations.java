package dev.switchboard.conversation;

import dev.switchboard.channel.Addressing;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.persistence.LockModeType;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Finds, opens and erases single conversations. Call it inside a transaction with entities. */
@ApplicationScoped
public class Conversations implements PanacheRepositoryBase<Conversation, UUID> {
  private final Instance<Addressing> channels;
  private final Instance<ConversationData> data;

  Conversations(@Any Instance<Addressing> channels, @Any Instance<ConversationData> data) {
    this.channels = channels;
    this.data = data;
  }

  public Addressing addressing(String channel) {
    return channels.stream()
        .filter(addressing -> addressing.channel().equals(channel))
        .findFirst()
        .orElseThrow(() -> RequestException.notFound("There is no such channel."));
  }

  public Optional<UUID> idOf(ProfileId profile, Identifier identifier) {
    return getEntityManager()
        .createQuery("select conversationId from KnownIdentifier where key = ?1", UUID.class)
        .setParameter(1, identifier.keyIn(profile))
        .getResultList()
        .stream()
        .findFirst();
  }

  public Optional<Conversation> lock(ProfileId profile, Identifier identifier) {
    Optional<UUID> id = idOf(profile, identifier);
    while (id.isPresent()) {
      Conversation conversation = findById(id.get(), LockModeType.PESSIMISTIC_WRITE);
      // While this waited for the lock, a merge or a release may have moved the identifier.
      Optional<UUID> confirmed = idOf(profile, identifier);
      if (conversation != null && confirmed.equals(id)) {
        return Optional.of(conversation);
      }
      id = confirmed;
    }
    return Optional.empty();
  }

  public Conversation lockOrOpen(ProfileId profile, Identifier identifier, Instant now) {
    return lock(profile, identifier)
        .orElseGet(
            () -> {
              Conversation conversation =
                  new Conversation(Ids.next(now), profile, identifier.value());
              persist(conversation);
              getEntityManager()
                  .persist(
                      new KnownIdentifier(
                          identifier.keyIn(profile), conversation.id, identifier.value()));
              flush();
              return conversation;
            });
  }

  /** It needs no profile, which may have been deleted. */
  public Optional<ConversationView> view(UUID id, Instant now) {
    return findByIdOptional(id)
        .map(
            found ->
                ConversationView.of(found, identifiersOf(found), addressing(found.channel), now));
  }

  public List<String> identifiersOf(Conversation conversation) {
    return getEntityManager()
        .createQuery(
            "select distinct value from KnownIdentifier where conversationId = ?1 order by value",
            String.class)
        .setParameter(1, conversation.id)
        .getResultList();
  }

  /** True while there is more. It takes no lock, so the conversation goes on meanwhile. */
  public boolean deleteChunk(Sql sql, UUID conversation) {
    return data.stream().anyMatch(kept -> kept.deleteChunk(sql, conversation));
  }

  public void erase(Sql sql, Conversation conversation) {
    data.forEach(kept -> kept.erase(sql, conversation.id));
    delete(conversation);
  }
}
