package dev.switchboard.bus.replay;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A replay and its progress, as the API shows it.
 *
 * @param published counts the records written to topics, or the times that the registration fired
 */
public record Replay(
    UUID id,
    Instant from,
    Instant to,
    String path,
    @Nullable UUID registration,
    long published,
    boolean done) {}
