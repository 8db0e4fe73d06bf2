package dev.switchboard.platform.lease;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The state of a poller, which is {@code stopped} while no node holds its lease. */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record LeaseStatus(
    String state, @Nullable String lastError, @Nullable Instant lastErrorAt) {}
