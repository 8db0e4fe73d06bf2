package dev.switchboard.inbound.log.search;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.conversation.Conversations;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.Ids;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.Column;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.platform.error.RequestException;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;

/** Finds the index ranges in which a searched value can occur, since it may be of any kind. */
@Singleton
final class IndexRanges {
  /** A message has at most two events and an action. */
  private static final int MAX_RECORDS = 3;

  private final Channels channels;

  IndexRanges(Channels channels) {
    this.channels = channels;
  }

  List<IndexRange> of(Sql sql, String value) {
    Set<UUID> identifierKeys = new HashSet<>();
    Set<String> senders = new HashSet<>(Set.of(SearchKeys.normalized(value)));
    List<ProfileId> profiles =
        IndexRange.streamsInLog(sql).stream()
            .map(stream -> new ProfileId(stream.channel(), stream.profile()))
            .distinct()
            .toList();
    for (Channel<?> channel : channels.all()) {
      identifier(channel, value)
          .ifPresent(
              identifier -> {
                senders.add(SearchKeys.normalized(identifier.value()));
                profiles.stream()
                    .filter(profile -> profile.channel().equals(channel.channel()))
                    .forEach(profile -> identifierKeys.add(identifier.keyIn(profile)));
              });
    }
    List<IndexRange> ranges = new ArrayList<>();
    ranges.add(
        IndexRange.conversations(
            Conversations.withMovingIds(
                sql,
                sql.queryIds(
                    "select distinct conversation_id from conversation_identifier where key = any"
                        + " (?)",
                    Column.uuid(identifierKeys)))));
    ranges.add(IndexRange.by("sender", senders));
    String command = SearchKeys.normalized(value.replaceFirst("^/", ""));
    ranges.add(IndexRange.by("keyword", List.of(SearchKeys.normalized(value), command)));
    Stubref.parse(value)
        .ifPresent(stubref -> ranges.add(IndexRange.by("stubref", List.of(stubref.value()))));
    RequestParameters.uuid(value).ifPresent(id -> ranges.add(IndexRange.ids(messageIdsFor(id))));
    return ranges;
  }

  /** Ids.recordOf is its own inverse, so it also leads from an event or action to its message. */
  private static List<UUID> messageIdsFor(UUID id) {
    return IntStream.range(-1, MAX_RECORDS).mapToObj(index -> Ids.recordOf(id, index)).toList();
  }

  private static Optional<Identifier> identifier(Channel<?> channel, String text) {
    try {
      return Optional.of(channel.identifier(text));
    } catch (RequestException notOfThisChannel) {
      return Optional.empty();
    }
  }
}
