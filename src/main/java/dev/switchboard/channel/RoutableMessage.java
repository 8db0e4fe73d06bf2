package dev.switchboard.channel;

import dev.switchboard.message.Content;
import dev.switchboard.message.Stubref;
import org.jspecify.annotations.Nullable;

/**
 * A message as the routing table sees it.
 *
 * @param origin the {@code from} segment of event paths: the group in a group chat, otherwise the
 *     sender
 * @param addressedStub the stub that the recipient's address names, if the profile allows that
 * @param automatic the kind of automatic answer, such as {@code bounce}, or null for any other
 *     message
 */
public record RoutableMessage(
    Content content, String origin, @Nullable Stubref addressedStub, @Nullable String automatic) {
  public static RoutableMessage of(Content content, String origin) {
    return new RoutableMessage(content, origin, null, null);
  }

  public RoutableMessage addressedTo(Stubref stub) {
    return new RoutableMessage(content, origin, stub, automatic);
  }
}
