package dev.switchboard.inbound.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.bus.event.Mechanism;
import dev.switchboard.inbound.log.LogEntry;
import dev.switchboard.inbound.log.explanation.Explanation;
import dev.switchboard.platform.json.JsonSlice;
import dev.switchboard.platform.json.RawJson;
import dev.switchboard.platform.json.UnreadableJson;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A log entry as the API shows it, with the members of its event.
 *
 * @param truncated is true if the event is too long for a list and must be read by its id
 * @param explanation is present only when a single entry is read
 */
public record LoggedMessage(
    UUID id,
    String channel,
    String profile,
    @Nullable String peer,
    @Nullable UUID conversationId,
    Instant receivedAt,
    boolean parked,
    @Nullable String parkedReason,
    @Nullable Mechanism mechanism,
    @Nullable List<String> paths,
    @Nullable RawJson route,
    @Nullable RawJson message,
    @Nullable RawJson status,
    @Nullable RawJson mergedFrom,
    @Nullable RawJson data,
    @Nullable Boolean truncated,
    @Nullable Explanation explanation) {

  static LoggedMessage of(
      LogEntry entry, @Nullable String eventBody, @Nullable Explanation explanation) {
    boolean parked = entry.parkedReason != null;
    Map<String, RawJson> event =
        eventBody != null
            ? members(eventBody)
            : parked
                ? Map.of()
                : Map.of("route", RawJson.of(new RouteOutline(entry.route(), entry.stubref)));
    return new LoggedMessage(
        entry.id,
        entry.channel,
        entry.profile,
        entry.peer,
        entry.conversationId,
        entry.receivedAt,
        parked,
        entry.parkedReason,
        entry.mechanism(),
        parked ? null : entry.paths(),
        event.get("route"),
        event.get("message"),
        event.get("status"),
        event.get("merged_from"),
        event.get("data"),
        (eventBody == null && !parked) ? Boolean.TRUE : null,
        explanation);
  }

  /** What a list shows as the route of a truncated event. */
  private record RouteOutline(String kind, @Nullable String stubref) {}

  private static Map<String, RawJson> members(String eventBody) {
    Map<String, RawJson> members = new HashMap<>();
    try {
      JsonSlice.of(eventBody.getBytes(UTF_8))
          .members(Integer.MAX_VALUE)
          .forEach((name, value) -> members.put(name, new RawJson(value.text())));
    } catch (UnreadableJson e) {
      throw new IllegalStateException("The log holds an event that is not JSON", e);
    }
    return members;
  }
}
