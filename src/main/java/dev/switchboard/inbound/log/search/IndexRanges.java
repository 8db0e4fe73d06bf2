package dev.switchboard.inbound.log.search;

import dev.switchboard.channel.Addressing;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import io.quarkus.arc.All;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;

/** Finds the stretches of the log's indexes in which a value can stand. */
@Singleton
final class IndexRanges {
  /** A message has at most two events and an action. */
  private static final int RECORDS = 3;

  private final List<Addressing> channels;

  IndexRanges(@All List<Addressing> channels) {
    this.channels = channels;
  }

  List<IndexRange> of(Sql sql, String value) {
    Set<UUID> keys = new HashSet<>();
    Set<String> senders = new HashSet<>(Set.of(SearchKeys.folded(value)));
    List<ProfileId> profiles =
        IndexRange.streamsInLog(sql).stream()
            .map(stream -> new ProfileId(stream.channel(), stream.profile()))
            .distinct()
            .toList();
    for (Addressing channel : channels) {
      identifier(channel, value)
          .ifPresent(
              identifier -> {
                senders.add(SearchKeys.folded(identifier.value()));
                profiles.stream()
                    .filter(profile -> profile.channel().equals(channel.channel()))
                    .forEach(profile -> keys.add(identifier.keyIn(profile)));
              });
    }
    List<IndexRange> sources = new ArrayList<>();
    sources.add(
        IndexRange.conversations(
            sql.query(
                "select distinct conversation_id from conversation_identifier where key = any (?)",
                row -> row.getObject(1, UUID.class),
                Column.uuid(keys))));
    sources.add(IndexRange.by("sender", senders));
    sources.add(
        IndexRange.by(
            "keyword",
            List.of(SearchKeys.folded(value), SearchKeys.folded(value.replaceFirst("^/", "")))));
    Stubref.parse(value)
        .ifPresent(stubref -> sources.add(IndexRange.by("stubref", List.of(stubref.value()))));
    // The id of an event or an action gives its message's in the same way as the reverse.
    RequestParameters.uuid(value)
        .ifPresent(
            id ->
                sources.add(
                    IndexRange.ids(
                        IntStream.range(-1, RECORDS)
                            .mapToObj(index -> Ids.recordOf(id, index))
                            .toList())));
    return sources;
  }

  private static Optional<Identifier> identifier(Addressing channel, String typed) {
    try {
      return Optional.of(channel.identifier(typed));
    } catch (RequestException notOfThisChannel) {
      return Optional.empty();
    }
  }
}
