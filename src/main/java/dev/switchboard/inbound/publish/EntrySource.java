package dev.switchboard.inbound.publish;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.tracing.Trace;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Says where a log entry came from. The item is null for a status that Switchboard raised. */
public record EntrySource(
    UUID id,
    Instant receivedAt,
    ProfileId profile,
    @Nullable InboundItem item,
    @Nullable Trace trace) {
  public EntrySource withId(UUID other) {
    return new EntrySource(other, receivedAt, profile, item, trace);
  }

  byte[] raw() {
    return item == null ? new byte[0] : item.raw();
  }

  @Nullable UUID rawFile() {
    return item == null ? null : item.rawFile();
  }
}
