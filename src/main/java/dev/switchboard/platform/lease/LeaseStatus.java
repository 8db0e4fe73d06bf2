package dev.switchboard.platform.lease;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How a reader is doing. The state is {@code stopped} while no node holds its lease. */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record LeaseStatus(
    String state, @Nullable String lastError, @Nullable Instant lastErrorAt) {}
