package dev.switchboard.provider.telegram.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.switchboard.channel.send.Menu;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.channel.send.TextField;
import dev.switchboard.platform.api.Check;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The {@code telegram} platform of a notification. Each part checks Telegram's limits on itself.
 */
record TelegramFields(
    Type messageType,
    @Nullable TextField text,
    @Nullable Media media,
    @Nullable Location location,
    @Nullable Contact contact,
    @Nullable Menu menu,
    @Nullable String parseMode,
    @Nullable Long messageThreadId) {

  TelegramFields {
    Check.required(messageType, "message_type");
    Check.that(
        ParseMode.named(parseMode).isPresent(),
        "parse_mode",
        "must be MarkdownV2, HTML or Markdown, or be left out for ordinary Markdown");
    Check.that(
        messageThreadId == null || messageThreadId >= 0,
        "message_thread_id",
        "must be a topic's id, or 0 for none");
  }

  enum Type {
    TEXT,
    MEDIA,
    LOCATION,
    CONTACT,
    MENU;

    @JsonValue
    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A list of files, or the fields of a single one. */
  record Media(
      @Nullable String caption,
      @Nullable List<OutboundFile.Given> files,
      @Nullable String fileuuid,
      @Nullable String url,
      @Nullable String filename,
      OutboundFile.@Nullable Kind type) {
    Media {
      Check.that(
          (files == null) != (fileuuid == null && url == null),
          "files",
          "is required, or else the fileuuid or url of a single file");
    }
  }

  record Location(
      Double latitude,
      Double longitude,
      @JsonAlias("title") @Nullable String name,
      @Nullable String address) {
    Location {
      PayloadChecks.coordinates(latitude, longitude);
    }
  }

  record Contact(
      String phoneNumber, String firstName, @Nullable String lastName, @Nullable String vcard) {
    Contact {
      Check.required(phoneNumber, "phone_number");
      Check.required(firstName, "first_name");
      Check.that(
          vcard == null || vcard.getBytes(UTF_8).length <= 2_048,
          "vcard",
          "is longer than the limit of 2048 bytes");
    }
  }
}
