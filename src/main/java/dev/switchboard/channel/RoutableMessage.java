package dev.switchboard.channel;

import dev.switchboard.message.Content;
import dev.switchboard.message.Stubref;
import org.jspecify.annotations.Nullable;

/**
 * A message as the routing table sees it.
 *
 * @param origin the {@code from} of paths: the group in a group, else the sender
 * @param addressedStub the stub that the recipient address names, where the profile allows that
 * @param automatic the kind of machine answer that it is, such as {@code bounce}
 */
public record RoutableMessage(
    Content content, String origin, @Nullable Stubref addressedStub, @Nullable String automatic) {
  public static RoutableMessage of(Content content, String origin) {
    return new RoutableMessage(content, origin, null, null);
  }
}
