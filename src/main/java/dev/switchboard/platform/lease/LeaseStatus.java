package dev.switchboard.platform.lease;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a lease's holder last reported, such as {@code polling} or {@code failing}. The state is
 * {@code stopped} while no node holds the lease.
 */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record LeaseStatus(
    String state, @Nullable String lastError, @Nullable Instant lastErrorAt) {}
