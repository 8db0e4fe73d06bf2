package dev.switchboard.bus.event;

import dev.switchboard.platform.json.RawJson;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Asks a stub, which is a workflow instance, to run an action. It goes to the actions topic. */
public record Action(
    UUID id,
    String stubref,
    String actionName,
    String message,
    @Nullable RawJson inbound,
    RawJson data,
    Cause cause) {
  public record Cause(UUID eventId, String path, String kind, @Nullable UUID registration) {
    public Cause(UUID eventId, String path, String kind) {
      this(eventId, path, kind, null);
    }
  }
}
