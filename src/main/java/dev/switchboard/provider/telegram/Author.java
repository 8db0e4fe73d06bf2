package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The user or chat that wrote a message or tapped a button. */
record Author(String id, @Nullable String name) {
  private static final int MAX_NAME_LENGTH = 256;

  /** Chats come first, because when a chat writes, {@code from} is a dummy user. */
  private static final List<String> AUTHOR_FIELDS =
      List.of("sender_chat", "actor_chat", "from", "user", "chat");

  static Author of(JsonNode body, Chat chat) {
    for (String field : AUTHOR_FIELDS) {
      String id = Chat.idIn(body.path(field), "id");
      if (id != null) {
        String name = nameOf(body.path(field));
        return new Author(id, name == null ? null : Text.cut(name, MAX_NAME_LENGTH));
      }
    }
    return new Author(chat.id(), null);
  }

  private static @Nullable String nameOf(JsonNode who) {
    String first = UntrustedJsonReader.text(who, "first_name");
    String last = UntrustedJsonReader.text(who, "last_name");
    if (first != null) {
      return last == null ? first : first + " " + last;
    }
    return UntrustedJsonReader.text(who, who.hasNonNull("title") ? "title" : "username");
  }
}
