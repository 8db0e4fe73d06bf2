package dev.switchboard.outbound.queue;

import org.jspecify.annotations.Nullable;

/**
 * A release or rejection of a stash, which is stored if the stash is too large for one transaction.
 *
 * @param through the position of the last notification that it applies to
 * @param rejection why they are rejected, or null if they are released
 */
public record StashDecision(long through, @Nullable String rejection) {}
