package dev.switchboard.provider.whatsapp;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.MissedChanges;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Finds the current ids of a person whose old user ids were linked, but were never retired. */
@Singleton
final class MissedIdChanges implements MissedChanges {
  private static final Logger LOG = Logger.getLogger(MissedIdChanges.class);

  private final WhatsAppChannel channel;

  MissedIdChanges(WhatsAppChannel channel) {
    this.channel = channel;
  }

  @Override
  public String channel() {
    return channel.channel();
  }

  @Override
  public Optional<PeerIdentifiers> find(List<String> identifiers, LoggedItems log) {
    if (identifiers.stream()
            .filter(id -> !WhatsAppIds.isNumber(id) && !id.contains(".ENT."))
            .count()
        < 2) {
      return Optional.empty();
    }
    List<IdChange> changes =
        messages(log, "\"system\"").stream()
            .map(message -> IdChange.in(message.path("system"), Author.namedIn(message)))
            .filter(change -> !change.after().unnamed())
            .toList();
    // The changes may have arrived out of order, so the newest is the one that no other replaces.
    return changes.stream()
        .map(IdChange::after)
        .filter(after -> after.userId() != null && identifiers.contains(after.userId()))
        .filter(after -> changes.stream().noneMatch(change -> change.replaces(after.userId())))
        .findFirst()
        .map(after -> completed(after, changes, log))
        .map(
            current ->
                new IdChange(
                        Stream.concat(
                                identifiers.stream().map(WhatsAppIds::of),
                                current.identifiers().stream())
                            .distinct()
                            .toList(),
                        current)
                    .identifiers());
  }

  /** Adds the number and the parent id that other messages show beside the new user id. */
  private static Person completed(Person after, List<IdChange> changes, LoggedItems log) {
    String userId = requireNonNull(after.userId());
    Stream<Person> senders =
        messages(log, userId).stream()
            .filter(message -> !message.has("system"))
            .map(Author::namedIn);
    Stream<Person> laterNumbers =
        changes.stream().map(IdChange::after).takeWhile(later -> later.userId() == null);
    return Stream.concat(
            laterNumbers,
            Stream.concat(senders, changes.stream().map(IdChange::after))
                .filter(person -> userId.equals(person.userId())))
        .reduce(Person::with)
        .orElse(after);
  }

  private static List<JsonNode> messages(LoggedItems log, String text) {
    List<JsonNode> messages = new ArrayList<>();
    for (byte[] raw : log.containing(text)) {
      try {
        messages.add(Json.MAPPER.readTree(raw));
      } catch (IOException unreadable) {
        LOG.warn("A logged message is not strict JSON, so any change of ids in it is left out.");
      }
    }
    return messages;
  }
}
