package dev.switchboard.inbound.log.search;

import dev.switchboard.conversation.routing.Route;
import dev.switchboard.message.Text;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Computes the sender and keyword columns, by which the search finds an entry. Both are null for
 * most entries, which then add nothing to those two indexes.
 */
public final class SearchKeys {
  /** This keeps a value well below PostgreSQL's limit on the size of an index entry. */
  private static final int MAX_LENGTH = 256;

  private SearchKeys() {}

  /** Returns null if the sender is the peer, because the conversation's index finds that. */
  public static @Nullable String sender(@Nullable String from, @Nullable String peer) {
    return from == null || from.equals(peer) ? null : normalized(from);
  }

  public static @Nullable String keyword(Route route) {
    String word = route.specificreplyUuid() == null ? route.command() : route.specificreplyUuid();
    return word == null ? null : normalized(word);
  }

  static String normalized(String value) {
    return Text.cut(value, MAX_LENGTH).toLowerCase(Locale.ROOT);
  }
}
