package dev.switchboard.provider.telegram;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who wrote or tapped. */
record Author(String id, @Nullable String name) {
  private static final int LONGEST_NAME = 256;

  /** A chat that acts comes first: beside it, {@code from} is a fake user. */
  private static final List<String> PLACES =
      List.of("sender_chat", "actor_chat", "from", "user", "chat");

  static Author of(JsonNode body, Chat chat) {
    for (String place : PLACES) {
      String id = Chat.idIn(body.path(place), "id");
      if (id != null) {
        String name = nameOf(body.path(place));
        return new Author(id, name == null ? null : Text.cut(name, LONGEST_NAME));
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
