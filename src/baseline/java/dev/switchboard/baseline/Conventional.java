package dev.switchboard.baseline;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.conversation.routing.LiveRecords;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.conversation.routing.RoutingTable;
import dev.switchboard.conversation.routing.StubBinding;
import dev.switchboard.message.Ids;
import io.quarkus.hibernate.orm.panache.PanacheRepositoryBase;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.persistence.Column;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.Table;
import jakarta.transaction.Transactional;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.EmbeddedColumnNaming;
import org.jspecify.annotations.Nullable;

/**
 * One Panache transaction for each request, on the product's tables: dedupe, lock and read the
 * conversation with its records, number and log the message. Four statements and a commit.
 */
@ApplicationScoped
class Conventional implements PanacheRepositoryBase<Conventional.Chat, UUID> {
  private final RoutingTable table;

  @Entity(name = "BaselineChat")
  @Table(name = "conversation")
  @DynamicUpdate
  static class Chat {
    @Id UUID id;
    String peer;
    long sequence;

    @Column(name = "last_heard_at")
    @Nullable Instant windowOpenedAt;

    @Embedded
    @EmbeddedColumnNaming("stubsession_%s")
    @Nullable StubBinding stubSession;

    @Embedded
    @EmbeddedColumnNaming("nextreply_%s")
    @Nullable StubBinding nextReply;
  }

  @Entity(name = "BaselineLogRow")
  @Table(name = "message_log")
  static class LogRow {
    @Id UUID id;
    String channel;
    String profile;
    Instant receivedAt;
    Instant routedAt;
    byte[] raw;

    // Hibernate needs the same logical name as the log's own entity has for this column.
    @Column(name = "conversation_id")
    UUID conversationId;

    String peer;
    String routeKind;
    String stubref;
    String mechanism;
    List<String> paths;
    String eventBody;
  }

  Conventional(RoutingTable table) {
    this.table = table;
  }

  /** Returns nothing for a duplicate. */
  @Transactional
  Optional<Records> store(InboundItem item) {
    int inserted =
        getEntityManager()
            .createNativeQuery("insert into dedupe_key (key) values (?) on conflict do nothing")
            .setParameter(1, item.dedupeKeys().get(0))
            .executeUpdate();
    if (inserted == 0) {
      return Optional.empty();
    }
    UUID key = ((ParsedItem.Message) item.parsed()).lookup().keys().get(0);
    Chat chat =
        find("id = (select conversationId from KnownIdentifier where key = ?1)", key)
            .withLock(LockModeType.PESSIMISTIC_WRITE)
            .singleResult();
    Instant now = Instant.now();
    chat.sequence += 1;
    chat.windowOpenedAt = now;
    Records.Place place = new Records.Place(Ids.next(now), chat.id, chat.peer, chat.sequence, now);
    Records records =
        Records.of(
            table,
            item,
            place,
            new LiveRecords(
                null,
                StubBinding.ifLive(chat.nextReply, now),
                StubBinding.ifLive(chat.stubSession, now)));
    if (records.decision().route().kind() == RouteKind.NEXTREPLY) {
      chat.nextReply = null;
    }
    getEntityManager().persist(logRow(item, place, records));
    return Optional.of(records);
  }

  private static LogRow logRow(InboundItem item, Records.Place place, Records records) {
    LogRow row = new LogRow();
    row.id = place.messageId();
    row.channel = item.profile().id().channel();
    row.profile = item.profile().name();
    row.receivedAt = place.now();
    row.routedAt = place.now();
    row.raw = item.raw();
    row.conversationId = place.conversationId();
    row.peer = place.peer();
    row.routeKind = records.decision().route().kind().label();
    row.stubref = records.action().stubref();
    row.mechanism = records.event().mechanism().label();
    row.paths = records.decision().paths();
    row.eventBody = records.event().body().text();
    return row;
  }
}
