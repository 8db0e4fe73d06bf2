package dev.switchboard.provider.telegram.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.switchboard.channel.send.Menu;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.TextField;
import dev.switchboard.platform.api.Check;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import java.util.List;
import java.util.Locale;
import org.hibernate.validator.constraints.Range;
import org.jspecify.annotations.Nullable;

/** The {@code telegram} platform of a notification, with Telegram's limits. */
record TelegramFields(
    @NotNull Type messageType,
    @Nullable TextField text,
    @Nullable Media media,
    @Valid @Nullable Location location,
    @Valid @Nullable Contact contact,
    @Nullable Menu menu,
    @Nullable String parseMode,
    @Min(value = 0, message = "must be a topic's id, or 0 for none")
        @Nullable Long messageThreadId) {

  TelegramFields {

    Check.that(
        ParseMode.named(parseMode).isPresent(),
        "parse_mode",
        "must be MarkdownV2, HTML or Markdown, or be left out for ordinary Markdown");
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
      @Nullable List<OutboundFile.Reference> files,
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
      @NotNull @Range(min = -90, max = 90) Double latitude,
      @NotNull @Range(min = -180, max = 180) Double longitude,
      @JsonAlias("title") @Nullable String name,
      @Nullable String address) {}

  record Contact(
      @NotBlank String phoneNumber,
      @NotBlank String firstName,
      @Nullable String lastName,
      @Nullable String vcard) {
    Contact {

      Check.that(
          vcard == null || vcard.getBytes(UTF_8).length <= 2_048,
          "vcard",
          "is longer than the limit of 2048 bytes");
    }
  }
}
