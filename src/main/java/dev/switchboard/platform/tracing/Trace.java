package dev.switchboard.platform.tracing;

import org.jspecify.annotations.Nullable;

/** A W3C trace context: the values of its two headers. */
public record Trace(String parent, @Nullable String state) {
  public static final String PARENT = "traceparent";
  public static final String STATE = "tracestate";

  /** A longer state is dropped, as the specification allows, because every record carries it. */
  private static final int MAX_STATE_LENGTH = 512;

  public Trace {
    state = state != null && state.length() > MAX_STATE_LENGTH ? null : state;
  }

  public static @Nullable Trace read(@Nullable String stored) {
    if (stored == null) {
      return null;
    }
    String[] parts = stored.split(" ", 2);
    return new Trace(parts[0], parts.length == 2 ? parts[1] : null);
  }

  public static @Nullable String write(@Nullable Trace trace) {
    return trace == null
        ? null
        : trace.state == null ? trace.parent : trace.parent + " " + trace.state;
  }
}
