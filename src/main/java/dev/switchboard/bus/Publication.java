package dev.switchboard.bus;

import dev.switchboard.platform.tracing.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one inbound item or one emit publishes.
 *
 * @param events at least one, with the time of their transaction
 * @param action what routing itself asks a stub to run
 */
public record Publication(List<Event> events, @Nullable Action action, @Nullable Trace trace) {}
