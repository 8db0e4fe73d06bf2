package dev.switchboard.bus;

import dev.switchboard.bus.pattern.PatternShape;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A registration, with one of its patterns that matches an event.
 *
 * @param version higher for a registration that was saved later
 * @param turn lower for one that has waited longer for an rra event
 */
public record Match(
    UUID registration,
    @Nullable String name,
    long version,
    boolean once,
    long turn,
    Mechanism mechanism,
    PatternShape shape,
    Trigger trigger) {

  /** Whether firing changes the registration, so that two transactions must not both choose it. */
  boolean needsLock() {
    return once || mechanism == Mechanism.RRA;
  }
}
