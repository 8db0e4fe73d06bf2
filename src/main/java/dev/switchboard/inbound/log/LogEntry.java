package dev.switchboard.inbound.log;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/** A row of the message log, without the columns that can be large. */
@Entity
@Table(name = "message_log")
@Immutable
public class LogEntry {
  @Id public UUID id;
  public String channel;
  public String profile;
  public Instant receivedAt;
  @Nullable UUID conversationId;
  @Nullable String peer;
  @Nullable String routeKind;
  @Nullable String stubref;
  @Nullable String mechanism;
  @Nullable List<String> paths;
  @Nullable String parkedReason;
  public @Nullable UUID dedupeKey;
  public @Nullable UUID rawFile;

  /** Null for a long event, so that a page of the log has a bounded size. */
  @Formula("case when octet_length(event_body) <= 32768 then event_body end")
  public @Nullable String shortEventBody;

  LogEntry() {}
}
