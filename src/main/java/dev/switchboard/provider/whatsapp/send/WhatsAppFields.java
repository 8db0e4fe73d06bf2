package dev.switchboard.provider.whatsapp.send;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.Menu;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.channel.send.TextField;
import dev.switchboard.platform.api.Check;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import java.util.List;
import java.util.Locale;
import org.hibernate.validator.constraints.Range;
import org.jspecify.annotations.Nullable;

/** The {@code meta_whatsapp} platform of a notification, with Meta's limits. */
record WhatsAppFields(
    @NotNull Type messageType,
    @NotNull @Valid Params params,
    boolean enableAdditionalStatusMessages) {
  static final int MAX_HEADER = 60;
  static final int MAX_FOOTER = 60;
  static final int MAX_BUTTONS = 3;
  static final int MAX_BUTTON_TITLE = 20;
  static final int MAX_BUTTON_ID = 256;
  static final int MAX_ROWS = 10;
  static final int MAX_ROW_TITLE = 24;
  static final int MAX_ROW_ID = 200;
  static final int MAX_ROW_DESCRIPTION = 72;

  enum Type {
    TEXT,
    MEDIA,
    BUTTONS,
    LIST,
    TEMPLATE,
    LOCATION,
    LOCATION_REQUEST,
    CONTACTS,
    REACTION,
    MENU;

    @JsonValue
    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  record Params(
      @Valid @Nullable PlainText text,
      @Nullable Media media,
      @Nullable Buttons buttons,
      @Valid @Nullable ListMessage list,
      @Nullable Template template,
      @Valid @Nullable Location location,
      @Nullable LocationRequest locationRequest,
      @Nullable JsonNode contacts,
      @Nullable Reaction reaction,
      @Nullable Menu menu,
      @Valid @Nullable Format whatsappFormat,
      @Nullable Agent whatsappAgent,
      @Nullable Boolean enableAdditionalStatusMessages,
      @Nullable JsonNode enableLids) {}

  record Format(
      @Pattern(regexp = "(?i)markdown", message = "must be markdown")
          @Nullable String convertFrom) {}

  record Agent(@Nullable String agentName) {
    Agent {
      PayloadChecks.atMost(agentName, 100, "agent_name");
    }
  }

  record PlainText(@NotBlank String body, @Nullable Boolean previewUrl) {}

  record Media(@Nullable String caption, List<OutboundFile.Reference> files) {
    Media {
      files = PayloadChecks.items(files, OutboundFile.MAX_FILES, "files");
    }
  }

  record Button(String id, String title) {
    Button {
      PayloadChecks.required(id, MAX_BUTTON_ID, "id");
      PayloadChecks.required(title, MAX_BUTTON_TITLE, "title");
    }
  }

  record Buttons(
      @Nullable TextField header,
      TextField body,
      @Nullable TextField footer,
      List<Button> buttons) {
    Buttons {
      checkTexts(header, body, footer);
      buttons = PayloadChecks.items(buttons, MAX_BUTTONS, "buttons");
      PayloadChecks.distinct(buttons, Button::id, "buttons", "id");
      PayloadChecks.distinct(buttons, Button::title, "buttons", "title");
    }
  }

  record Row(String id, String title, @Nullable String description) {
    Row {
      PayloadChecks.required(id, MAX_ROW_ID, "id");
      PayloadChecks.required(title, MAX_ROW_TITLE, "title");
      description = PayloadChecks.unlessBlank(description);
      PayloadChecks.atMost(description, MAX_ROW_DESCRIPTION, "description");
    }
  }

  record Section(@Nullable String title, List<Row> rows) {
    Section {
      title = PayloadChecks.unlessBlank(title);
      PayloadChecks.atMost(title, MAX_ROW_TITLE, "title");
      rows = PayloadChecks.items(rows, MAX_ROWS, "rows");
    }
  }

  record ListAction(String button, List<Section> sections) {
    ListAction {
      PayloadChecks.required(button, MAX_BUTTON_TITLE, "button");
      sections = PayloadChecks.items(sections, MAX_ROWS, "sections");
      List<Row> rows = sections.stream().flatMap(section -> section.rows().stream()).toList();
      Check.that(
          rows.size() <= MAX_ROWS,
          "sections",
          "have " + rows.size() + " rows in all, and the limit is " + MAX_ROWS);
      Check.that(
          rows.stream().map(Row::id).distinct().count() == rows.size(),
          "sections",
          "have rows with the same id; each must differ");
      for (int i = 0; i < sections.size(); i++) {
        Check.that(
            sections.size() == 1 || sections.get(i).title() != null,
            "sections[" + i + "].title",
            "is required where there are several sections");
      }
    }
  }

  record ListMessage(
      @Nullable TextField header,
      TextField body,
      @Nullable TextField footer,
      @NotNull ListAction action) {
    ListMessage {
      checkTexts(header, body, footer);
    }
  }

  record Location(
      @NotNull @Range(min = -90, max = 90) Double latitude,
      @NotNull @Range(min = -180, max = 180) Double longitude,
      @Nullable String name,
      @Nullable String address) {
    Location {

      PayloadChecks.atMost(name, 1_000, "name");
      PayloadChecks.atMost(address, 1_000, "address");
    }
  }

  record LocationRequest(TextField body) {
    LocationRequest {
      TextField.required(body, "body");
    }
  }

  record Reaction(String messageId, String emoji) {
    Reaction {
      Check.required(messageId, "message_id");
      Check.that(
          emoji != null
              && emoji.length() <= 64
              && (emoji.isEmpty()
                  || (emoji.matches("\\X") && emoji.chars().anyMatch(c -> c > 0x7F))),
          "emoji",
          "must be one emoji, or empty to take a reaction back");
    }
  }

  private static void checkTexts(
      @Nullable TextField header, @Nullable TextField body, @Nullable TextField footer) {
    PayloadChecks.atMost(TextField.optional(header), MAX_HEADER, "header");
    TextField.required(body, "body");
    PayloadChecks.atMost(TextField.optional(footer), MAX_FOOTER, "footer");
  }
}
