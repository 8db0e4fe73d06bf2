package dev.switchboard.inbound.log.search;

import dev.switchboard.conversation.routing.Route;
import dev.switchboard.message.Text;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The values under which an entry is found, beside its conversation and stubref. Most have neither,
 * and so cost those two indexes nothing.
 */
public final class SearchKeys {
  /** Well within what an index allows. */
  private static final int LONGEST = 256;

  private SearchKeys() {}

  /** Null where the peer is the sender. */
  public static @Nullable String sender(@Nullable String from, @Nullable String peer) {
    return from == null || from.equals(peer) ? null : folded(from);
  }

  public static @Nullable String keyword(Route route) {
    String word = route.specificreplyUuid() == null ? route.command() : route.specificreplyUuid();
    return word == null ? null : folded(word);
  }

  static String folded(String value) {
    return Text.cut(value, LONGEST).toLowerCase(Locale.ROOT);
  }
}
