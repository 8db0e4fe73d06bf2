package dev.switchboard.bus.event;

import dev.switchboard.platform.tracing.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The events and the action that one inbound item or one emit request publishes.
 *
 * @param events has at least one event, and all carry the time of their transaction
 * @param action is the action that routing chose, as opposed to those that registrations fire
 */
public record Publication(List<Event> events, @Nullable Action action, @Nullable Trace trace) {}
