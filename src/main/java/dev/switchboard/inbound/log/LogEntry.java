package dev.switchboard.inbound.log;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.conversation.routing.RouteKind;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Text;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Transient;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/**
 * A row of the message log. The columns that can be large are not mapped, and only the start of the
 * event is loaded, so that a page of entries has a bounded size.
 */
@Entity
@Table(name = "message_log")
@Immutable
public class LogEntry {
  /** Filters and counts use this word as the route of a parked entry, which has none yet. */
  public static final String PARKED = "parked";

  private static final int EVENT_START_LENGTH = 32 << 10;

  @Id public UUID id;
  public String channel;
  public String profile;
  public Instant receivedAt;
  public @Nullable Instant routedAt;

  /** While a large merge is under way, the column may still name the absorbed conversation. */
  @Formula(
      "coalesce((select absorbed.survivor_id from absorbed_conversation absorbed where absorbed.id"
          + " = conversation_id), conversation_id)")
  public @Nullable UUID conversationId;

  @Column(name = "conversation_id")
  @Nullable UUID storedConversationId;

  public @Nullable String peer;
  public @Nullable String stubref;
  public @Nullable String parkedReason;
  public @Nullable UUID dedupeKey;
  @Nullable UUID rawFile;
  @Nullable String routeKind;

  @Column(name = "mechanism")
  @Nullable String mechanismLabel;

  @Column(name = "paths")
  @Nullable List<String> storedPaths;

  @Formula("substr(event_body, 1, " + EVENT_START_LENGTH + ")")
  @Nullable String eventStart;

  @Formula("coalesce(octet_length(event_body), 0)")
  int eventBytes;

  @Transient @Nullable EventSummary parsedSummary;

  LogEntry() {}

  public ProfileId profileId() {
    return new ProfileId(channel, profile);
  }

  /** Returns null if the entry is parked. */
  public @Nullable RouteKind kind() {
    return routeKind == null ? null : RouteKind.valueOf(routeKind.toUpperCase(Locale.ROOT));
  }

  public String route() {
    return requireNonNullElse(routeKind, PARKED);
  }

  public @Nullable Mechanism mechanism() {
    return mechanismLabel == null ? null : Mechanism.of(mechanismLabel);
  }

  public List<String> paths() {
    return requireNonNullElse(storedPaths, List.of());
  }

  /** Returns the event's JSON, or null if the entry is parked or its event was too long to load. */
  public @Nullable String shortEventBody() {
    return eventBytes <= EVENT_START_LENGTH ? eventStart : null;
  }

  public EventSummary summary() {
    if (parsedSummary == null) {
      parsedSummary = EventSummary.of(eventStart);
    }
    return parsedSummary;
  }

  /** Returns true if the entry was parked before it was routed. */
  public boolean retried() {
    return routedAt != null && routedAt.isAfter(receivedAt);
  }

  /** Names the person whom the entry is from or about. */
  public String party() {
    EventSummary.MessageSummary message = summary().message();
    return message != null
        ? message.author()
        : requireNonNullElse(peer, routeKind == null ? "Unknown" : "The provider");
  }

  /** Returns one line that describes the entry in a list. */
  public String preview() {
    return Text.cut(description(), 200);
  }

  private String description() {
    EventSummary event = summary();
    if (event.message() != null) {
      String subject = event.message().subject();
      String prefix = subject == null || subject.isBlank() ? "" : subject + " — ";
      return prefix + event.message().displayText();
    }
    if (event.status() != null) {
      return "An outgoing message: " + event.status().value();
    }
    if (kind() == RouteKind.NOTICE) {
      String path = paths().get(0);
      return "A notice: " + path.substring(path.lastIndexOf('.') + 1);
    }
    return requireNonNullElse(parkedReason, "A message too long to preview");
  }
}
