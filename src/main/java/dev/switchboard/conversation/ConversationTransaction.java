package dev.switchboard.conversation;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.RoutingEvidence;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Identifier;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.PeerIdentifiers;
import dev.switchboard.message.PeerLookup;
import dev.switchboard.platform.database.Sql;
import dev.switchboard.profile.RoutingOptions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A unit of work over locked conversations. They are changed in memory, so that each item of a
 * batch sees the effects of the items before it, and a whole batch needs only a few statements.
 *
 * <p>Code that stores other rows in the same transaction is a participant. It calls {@link #join}
 * when it is created, and keeps its write method private, so no caller can omit or reorder a write.
 */
public final class ConversationTransaction {
  private final ConversationRows rows;
  private final Sql sql;
  private final Instant now;
  private final Identities identities;
  private final IdentifierRules rules;
  private final SpecificReplies specificReplies;
  private final Map<WriteStep, List<Runnable>> writers = new EnumMap<>(WriteStep.class);
  private final Map<Class<?>, Object> participants = new HashMap<>();
  private @Nullable WriteStep writing;

  /** The conversation that an item belongs to, and those that the item merged into it. */
  public record Placement(Conversation conversation, List<Conversation> absorbed) {}

  ConversationTransaction(ConversationRows rows, Sql sql, Instant now, Identities identities) {
    this.rows = rows;
    this.sql = sql;
    this.now = now;
    this.identities = identities;
    this.rules = new IdentifierRules(identities);
    this.specificReplies = new SpecificReplies(sql, now, identities);
    join(WriteStep.CONVERSATIONS, this::writeConversations);
  }

  public Sql sql() {
    return sql;
  }

  /** Returns the database's time at the start of the transaction. */
  public Instant now() {
    return now;
  }

  /**
   * Runs the writer at this step. The writers of one step run in the order in which they joined.
   */
  public void join(WriteStep step, Runnable writer) {
    if (writing != null && step.compareTo(writing) <= 0) {
      throw new IllegalStateException("It is too late to join " + step + " during " + writing);
    }
    writers.computeIfAbsent(step, unused -> new ArrayList<>()).add(writer);
  }

  /** Returns the transaction's one participant of this type, and creates it on first use. */
  public <P> P participant(Class<P> type, Supplier<P> create) {
    if (!participants.containsKey(type)) {
      participants.put(type, create.get());
    }
    return type.cast(requireNonNull(participants.get(type)));
  }

  /** Returns the conversations that this transaction has locked or opened, in that order. */
  public List<Conversation> conversations() {
    return identities.all();
  }

  /** Returns true if another transaction holds a conversation that the lookup names. */
  public boolean isBusy(PeerLookup lookup) {
    return identities.isBusy(lookup);
  }

  /** Returns the existing conversations that the lookup names. */
  public List<Conversation> find(PeerLookup lookup) {
    Conversation former = identities.formerOwner(lookup);
    return former == null ? identities.named(lookup.keys()) : List.of(former);
  }

  /** Returns the conversation or the one that absorbed it, or null if it is not locked here. */
  public @Nullable Conversation find(UUID id) {
    return identities.withId(id);
  }

  /** Finds or opens the conversation of an item, and merges those that turn out to be the same. */
  public Placement place(PeerLookup lookup) {
    PeerIdentifiers.Linking linking = lookup.peerIdentifiers().linking();
    if (linking == PeerIdentifiers.Linking.FIRST_KNOWN) {
      return new Placement(identities.firstKnown(lookup), List.of());
    }
    if (linking == PeerIdentifiers.Linking.MOVED) {
      identities.movedFrom(lookup).ifPresent(specificReplies::removeAll);
    }
    if (linking == PeerIdentifiers.Linking.CHANGED) {
      return rules.change(lookup);
    }
    Conversation former = identities.formerOwner(lookup);
    return former == null ? rules.place(lookup) : new Placement(former, List.of());
  }

  /** Adds an identifier, and merges any conversation that it names. Returns the survivor. */
  public Conversation link(Conversation conversation, PeerLookup identifier) {
    return rules.link(conversation, identifier);
  }

  /** Adds an identifier. If it names another conversation, that one loses it. */
  public void takeIdentifier(Conversation conversation, Identifier identifier) {
    join(WriteStep.CONVERSATIONS, () -> IdentifierRows.assign(sql, conversation, identifier));
  }

  /**
   * Deletes a chunk of what is kept for the conversation, and the conversation itself once nothing
   * else is left. Only in that case does {@code whenErased} run, after the commit.
   */
  public void eraseStep(Conversation conversation, Runnable whenErased) {
    join(
        WriteStep.CONVERSATIONS,
        () -> {
          if (rows.dependents.eraseStep(sql, conversation)) {
            sql.afterCommit(whenErased);
          }
        });
  }

  /** Reads the identifiers that a message can be sent to, by conversation id. */
  public Map<UUID, List<String>> identifiersOf(Collection<Conversation> conversations) {
    Map<UUID, List<String>> current = new HashMap<>();
    List<UUID> ids = conversations.stream().map(Conversation::id).toList();
    for (KnownIdentifier known : IdentifierRows.of(sql, ids)) {
      if (!requireNonNull(find(known.conversationId)).released().contains(known.key)) {
        current.computeIfAbsent(known.conversationId, id -> new ArrayList<>()).add(known.value);
      }
    }
    return current;
  }

  public SpecificReplies specificReplies() {
    return specificReplies;
  }

  /** Returns the records that are live for a message, which may quote an earlier one. */
  public LiveRecords liveRecords(Conversation conversation, @Nullable MessageRef quoted) {
    return new LiveRecords(
        quoted == null ? null : specificReplies.liveUuid(conversation, quoted),
        StubBinding.ifLive(conversation.nextReply, now),
        StubBinding.ifLive(conversation.stubSession, now));
  }

  /** Returns what explains a message's route later, which includes the expired records. */
  public RoutingEvidence evidence(
      Conversation conversation, RoutingOptions options, RoutableMessage message) {
    MessageRef quoted = message.content().replyTo();
    return RoutingEvidence.of(
        options,
        message,
        quoted == null ? null : specificReplies.evidence(conversation, quoted),
        RoutingEvidence.RecordSnapshot.of(conversation.nextReply, now),
        UsedNextReply.evidence(conversation.usedNextReply, now),
        RoutingEvidence.RecordSnapshot.of(conversation.stubSession, now));
  }

  void write() {
    for (WriteStep step : WriteStep.values()) {
      writing = step;
      writers.getOrDefault(step, List.of()).forEach(Runnable::run);
    }
  }

  /** The merges come last, so that they also move the rows that were written just before. */
  private void writeConversations() {
    rows.write(sql, identities.all());
    IdentifierRows.write(sql, identities);
    specificReplies.write();
    identities.merges.forEach(
        (absorbed, survivor) -> rows.dependents.merge(sql, absorbed, survivor));
  }
}
