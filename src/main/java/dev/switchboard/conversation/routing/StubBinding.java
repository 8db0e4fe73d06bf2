package dev.switchboard.conversation.routing;

import jakarta.persistence.Embeddable;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A stubsession or a nextreply. It says which stub gets messages, and until when.
 *
 * @param action the feedback action, or null for the channel's default action
 */
@Embeddable
public record StubBinding(
    String stubref, @Nullable String action, Instant setAt, @Nullable Instant expiresAt) {
  public static @Nullable StubBinding ifLive(@Nullable StubBinding binding, Instant now) {
    return binding != null && (binding.expiresAt == null || binding.expiresAt.isAfter(now))
        ? binding
        : null;
  }

  public String actionOn(String channel) {
    return action == null ? defaultAction(channel) : action;
  }

  static String defaultAction(String channel) {
    return "_update_from_" + channel;
  }
}
