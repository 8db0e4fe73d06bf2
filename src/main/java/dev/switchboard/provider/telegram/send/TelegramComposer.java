package dev.switchboard.provider.telegram.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.markup.MarkupLimits;
import dev.switchboard.channel.send.Menu;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a notification's fields into Bot API calls. Text that is too long makes several. */
final class TelegramComposer {
  private static final int MAX_TEXT = 4_096;
  private static final int MAX_CAPTION = 1_024;
  private static final int MAX_BUTTONS = 100;
  private static final int MAX_CALLBACK_BYTES = 64;

  private final TelegramFields fields;
  private final ParseMode mode;
  private final StoredFiles files;

  TelegramComposer(TelegramFields fields, StoredFiles files) {
    this.fields = fields;
    this.mode = ParseMode.named(fields.parseMode()).orElseThrow();
    this.files = files;
  }

  List<TelegramPart> parts() {
    return switch (fields.messageType()) {
      case TEXT -> partsOf(fields.text(), text -> texts(split(text.text(), MAX_TEXT)));
      case MEDIA -> partsOf(fields.media(), this::media);
      case LOCATION -> partsOf(fields.location(), TelegramComposer::location);
      case CONTACT -> partsOf(fields.contact(), TelegramComposer::contact);
      case MENU -> partsOf(fields.menu(), this::menu);
    };
  }

  private <T> List<TelegramPart> partsOf(
      @Nullable T given, Function<T, List<TelegramPart>> compose) {
    String field = fields.messageType().label();
    try {
      return PayloadChecks.parts(given, field, "must not be empty", compose);
    } catch (MarkupLimits.Exceeded e) {
      throw RequestException.invalid(field, String.valueOf(e.getMessage()));
    }
  }

  private List<String> split(String text, int firstLimit) {
    return mode.read(text).split(firstLimit, MAX_TEXT, TelegramMarkup.LIMITS);
  }

  private List<TelegramPart> texts(List<String> pieces) {
    return pieces.stream().map(this::text).toList();
  }

  private TelegramPart text(String text) {
    ObjectNode parameters =
        Json.MAPPER.createObjectNode().put("text", text).put("parse_mode", mode.apiName);
    return new TelegramPart("sendMessage", parameters, null);
  }

  private static List<TelegramPart> contact(TelegramFields.Contact contact) {
    return List.of(new TelegramPart("sendContact", Json.MAPPER.valueToTree(contact), null));
  }

  private List<TelegramPart> media(TelegramFields.Media media) {
    List<OutboundFile.Reference> given =
        media.files() == null
            ? List.of(
                new OutboundFile.Reference(
                    media.fileuuid(), media.url(), media.filename(), null, null, media.type()))
            : PayloadChecks.items(media.files(), OutboundFile.MAX_FILES, "files");
    List<TelegramPart> parts = new ArrayList<>();
    for (int i = 0; i < given.size(); i++) {
      String field = "files[" + i + "]";
      OutboundFile.Reference reference = given.get(i);
      OutboundFile file =
          TelegramFiles.fit(reference.resolve(files, field), reference.type(), field);
      parts.addAll(captioned(file, i == 0 ? media.caption() : null));
    }
    return parts;
  }

  /** Text that does not fit into the caption follows in messages of its own. */
  private List<TelegramPart> captioned(OutboundFile file, @Nullable String caption) {
    List<String> pieces =
        new ArrayList<>(caption == null ? List.of() : split(caption, MAX_CAPTION));
    ObjectNode parameters = Json.MAPPER.createObjectNode();
    if (file.url() != null) {
      parameters.put(TelegramFiles.field(file), file.url());
    }
    if (!pieces.isEmpty()) {
      parameters.put("caption", pieces.remove(0)).put("parse_mode", mode.apiName);
    }
    return Stream.concat(Stream.of(TelegramPart.ofFile(file, parameters)), texts(pieces).stream())
        .toList();
  }

  /** Telegram shows a name only as a venue, which needs an address too. */
  private static List<TelegramPart> location(TelegramFields.Location place) {
    ObjectNode parameters =
        Json.MAPPER
            .createObjectNode()
            .put("latitude", place.latitude())
            .put("longitude", place.longitude());
    boolean venue =
        PayloadChecks.unlessBlank(place.name()) != null
            && PayloadChecks.unlessBlank(place.address()) != null;
    if (venue) {
      parameters.put("title", place.name()).put("address", place.address());
    }
    return List.of(new TelegramPart(venue ? "sendVenue" : "sendLocation", parameters, null));
  }

  private List<TelegramPart> menu(Menu menu) {
    List<TelegramPart> parts =
        menu.file()
            .map(
                file ->
                    captioned(
                        TelegramFiles.fit(file, file.kind(), menu.fileField()), menu.asText()))
            .orElseGet(() -> texts(split(menu.asText(), MAX_TEXT)));
    if (!menu.options().isEmpty() && !parts.isEmpty()) {
      ObjectNode last = parts.get(parts.size() - 1).parameters();
      ArrayNode rows = last.putObject("reply_markup").putArray("inline_keyboard");
      for (Menu.Option option : PayloadChecks.items(menu.options(), MAX_BUTTONS, "options")) {
        int bytes = option.id().getBytes(UTF_8).length;
        Check.that(
            bytes <= MAX_CALLBACK_BYTES,
            "options[" + rows.size() + "].id",
            "has " + bytes + " bytes, and the limit is " + MAX_CALLBACK_BYTES);
        rows.addArray().addObject().put("text", option.title()).put("callback_data", option.id());
      }
    }
    return parts;
  }
}
