package dev.switchboard.provider.whatsapp.send;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.Menu;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.channel.send.TextField;
import dev.switchboard.platform.api.Check;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The {@code meta_whatsapp} platform of a notification. Each part checks Meta's limits on itself.
 */
record WhatsAppFields(Type messageType, Params params, boolean enableAdditionalStatusMessages) {
  static final int HEADER = 60;
  static final int FOOTER = 60;
  static final int BUTTONS = 3;
  static final int BUTTON_TITLE = 20;
  static final int BUTTON_ID = 256;
  static final int ROWS = 10;
  static final int ROW_TITLE = 24;
  static final int ROW_ID = 200;
  static final int ROW_DESCRIPTION = 72;

  WhatsAppFields {
    Check.required(messageType, "message_type");
    Check.required(params, "params");
  }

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
      @Nullable Plain text,
      @Nullable Media media,
      @Nullable Buttons buttons,
      @Nullable Rows list,
      @Nullable Template template,
      @Nullable Location location,
      @Nullable LocationRequest locationRequest,
      @Nullable JsonNode contacts,
      @Nullable Reaction reaction,
      @Nullable Menu menu,
      @Nullable Format whatsappFormat,
      @Nullable Agent whatsappAgent,
      @Nullable Boolean enableAdditionalStatusMessages,
      @Nullable JsonNode enableLids) {}

  record Format(@Nullable String convertFrom) {
    Format {
      Check.that(
          convertFrom == null || convertFrom.equalsIgnoreCase("markdown"),
          "convert_from",
          "must be markdown");
    }
  }

  record Agent(@Nullable String agentName) {
    Agent {
      PayloadChecks.atMost(agentName, 100, "agent_name");
    }
  }

  record Plain(String body, @Nullable Boolean previewUrl) {
    Plain {
      Check.required(body, "body");
    }
  }

  record Media(@Nullable String caption, List<OutboundFile.Given> files) {
    Media {
      files = PayloadChecks.items(files, OutboundFile.MOST, "files");
    }
  }

  record Button(String id, String title) {
    Button {
      PayloadChecks.required(id, BUTTON_ID, "id");
      PayloadChecks.required(title, BUTTON_TITLE, "title");
    }
  }

  record Buttons(
      @Nullable TextField header,
      TextField body,
      @Nullable TextField footer,
      List<Button> buttons) {
    Buttons {
      frame(header, body, footer);
      buttons = PayloadChecks.items(buttons, BUTTONS, "buttons");
      PayloadChecks.distinct(buttons, Button::id, "buttons", "id");
      PayloadChecks.distinct(buttons, Button::title, "buttons", "title");
    }
  }

  record Row(String id, String title, @Nullable String description) {
    Row {
      PayloadChecks.required(id, ROW_ID, "id");
      PayloadChecks.required(title, ROW_TITLE, "title");
      description = PayloadChecks.unlessBlank(description);
      PayloadChecks.atMost(description, ROW_DESCRIPTION, "description");
    }
  }

  record Section(@Nullable String title, List<Row> rows) {
    Section {
      title = PayloadChecks.unlessBlank(title);
      PayloadChecks.atMost(title, ROW_TITLE, "title");
      rows = PayloadChecks.items(rows, ROWS, "rows");
    }
  }

  record Choices(String button, List<Section> sections) {
    Choices {
      PayloadChecks.required(button, BUTTON_TITLE, "button");
      sections = PayloadChecks.items(sections, ROWS, "sections");
      List<Row> rows = sections.stream().flatMap(section -> section.rows().stream()).toList();
      Check.that(
          rows.size() <= ROWS,
          "sections",
          "have " + rows.size() + " rows in all, and the limit is " + ROWS);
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

  record Rows(
      @Nullable TextField header, TextField body, @Nullable TextField footer, Choices action) {
    Rows {
      frame(header, body, footer);
      Check.required(action, "action");
    }
  }

  record Location(
      Double latitude, Double longitude, @Nullable String name, @Nullable String address) {
    Location {
      PayloadChecks.coordinates(latitude, longitude);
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

  private static void frame(
      @Nullable TextField header, @Nullable TextField body, @Nullable TextField footer) {
    PayloadChecks.atMost(TextField.optional(header), HEADER, "header");
    TextField.required(body, "body");
    PayloadChecks.atMost(TextField.optional(footer), FOOTER, "footer");
  }
}
