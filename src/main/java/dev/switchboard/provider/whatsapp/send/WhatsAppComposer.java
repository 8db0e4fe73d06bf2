package dev.switchboard.provider.whatsapp.send;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.send.Menu;
import dev.switchboard.channel.send.OutboundFile;
import dev.switchboard.channel.send.PayloadChecks;
import dev.switchboard.channel.send.TextField;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a notification's fields into Meta's messages. Text that is too long makes several. */
final class WhatsAppComposer {
  private static final int MAX_TEXT = 4_096;
  private static final int MAX_CAPTION = 1_024;
  private static final int MAX_BUTTONS_BODY = 1_024;

  private final WhatsAppFields.Type type;
  private final WhatsAppFields.Params params;
  private final String templateLanguage;
  private final StoredFiles files;

  private record Link(@Nullable String link, @Nullable String caption, @Nullable String filename) {}

  private record Reply(String type, WhatsAppFields.Button reply) {}

  private record Replies(List<Reply> buttons) {}

  private record NamedAction(String name) {}

  private record Interactive(
      String type,
      @Nullable JsonNode header,
      TextField body,
      @Nullable TextField footer,
      Object action) {}

  WhatsAppComposer(WhatsAppFields fields, String templateLanguage, StoredFiles files) {
    this.type = fields.messageType();
    this.params = fields.params();
    this.templateLanguage = templateLanguage;
    this.files = files;
  }

  List<WhatsAppPart> parts() {
    return switch (type) {
      case TEXT -> partsOf(params.text(), text -> splitText(text.body(), text.previewUrl()));
      case MEDIA -> partsOf(params.media(), this::media);
      case BUTTONS -> partsOf(params.buttons(), this::buttons);
      case LIST -> partsOf(params.list(), this::list);
      case TEMPLATE ->
          partsOf(
              params.template(),
              template -> single("template", template.forMeta(templateLanguage)));
      case LOCATION -> partsOf(params.location(), place -> single("location", place));
      case LOCATION_REQUEST -> partsOf(params.locationRequest(), this::locationRequest);
      case CONTACTS ->
          single("contacts", contacts(Check.required(params.contacts(), "params.contacts")));
      case REACTION -> partsOf(params.reaction(), reaction -> single("reaction", reaction));
      case MENU -> partsOf(params.menu(), this::menu);
    };
  }

  private <T> List<WhatsAppPart> partsOf(
      @Nullable T given, Function<T, List<WhatsAppPart>> compose) {
    return PayloadChecks.parts(given, "params." + type.label(), "has nothing to show", compose);
  }

  private static List<WhatsAppPart> single(String metaType, Object content) {
    return List.of(WhatsAppPart.of(metaType, content));
  }

  private List<WhatsAppPart> splitText(String text, @Nullable Boolean previewUrl) {
    return texts(WhatsAppMarkup.scan(formatted(text)).split(MAX_TEXT), previewUrl);
  }

  /** Converts Markdown if that was asked for, and puts the agent's name above the text. */
  private String formatted(String text) {
    boolean markdown =
        params.whatsappFormat() != null && params.whatsappFormat().convertFrom() != null;
    String body = markdown ? WhatsAppMarkup.fromMarkdown(text) : text;
    String agent =
        params.whatsappAgent() == null
            ? null
            : PayloadChecks.unlessBlank(params.whatsappAgent().agentName());
    return agent == null ? body : "*" + agent.strip().replaceAll("\\s+", " ") + "*\n" + body;
  }

  private static List<WhatsAppPart> texts(List<String> pieces, @Nullable Boolean previewUrl) {
    return pieces.stream()
        .map(piece -> WhatsAppPart.of("text", new WhatsAppFields.PlainText(piece, previewUrl)))
        .toList();
  }

  private List<WhatsAppPart> media(WhatsAppFields.Media media) {
    List<WhatsAppFile> all = new ArrayList<>();
    for (OutboundFile.Reference given : media.files()) {
      String field = "files[" + all.size() + "]";
      all.add(WhatsAppFile.of(given.resolve(files, field), given.type(), files, field));
    }
    return captioned(all, PayloadChecks.unlessBlank(media.caption()));
  }

  /** The caption goes with the first file. What that file cannot take follows as text. */
  private List<WhatsAppPart> captioned(List<WhatsAppFile> media, @Nullable String caption) {
    boolean takesCaption = media.get(0).takesCaption();
    List<String> pieces =
        new ArrayList<>(
            caption == null
                ? List.of()
                : WhatsAppMarkup.scan(formatted(caption))
                    .split(takesCaption ? MAX_CAPTION : MAX_TEXT, MAX_TEXT));
    List<WhatsAppPart> parts = new ArrayList<>();
    parts.add(filePart(media.get(0), takesCaption && !pieces.isEmpty() ? pieces.remove(0) : null));
    parts.addAll(texts(pieces, null));
    media.stream().skip(1).forEach(file -> parts.add(filePart(file, null)));
    return parts;
  }

  private static WhatsAppPart filePart(WhatsAppFile media, @Nullable String caption) {
    OutboundFile file = media.file();
    return new WhatsAppPart(
        media.type(), link(file, caption), file.fileuuid() == null ? null : file);
  }

  private static JsonNode link(OutboundFile file, @Nullable String caption) {
    return Json.MAPPER.valueToTree(
        new Link(
            file.url(),
            caption,
            file.kind() == OutboundFile.Kind.DOCUMENT ? file.filename() : null));
  }

  private List<WhatsAppPart> list(WhatsAppFields.ListMessage given) {
    JsonNode header = textHeader(TextField.optional(given.header()));
    String footer = TextField.optional(given.footer());
    return interactive("list", header, given.body().text(), MAX_TEXT, footer, given.action());
  }

  private List<WhatsAppPart> locationRequest(WhatsAppFields.LocationRequest given) {
    String body = given.body().text();
    NamedAction action = new NamedAction("send_location");
    return interactive("location_request_message", null, body, MAX_BUTTONS_BODY, null, action);
  }

  private List<WhatsAppPart> buttons(WhatsAppFields.Buttons given) {
    JsonNode header = textHeader(TextField.optional(given.header()));
    return buttons(
        header, given.body().text(), TextField.optional(given.footer()), given.buttons());
  }

  private List<WhatsAppPart> buttons(
      @Nullable JsonNode header,
      String body,
      @Nullable String footer,
      List<WhatsAppFields.Button> buttons) {
    List<Reply> replies = buttons.stream().map(button -> new Reply("reply", button)).toList();
    return interactive("button", header, body, MAX_BUTTONS_BODY, footer, new Replies(replies));
  }

  /** A long body is split into texts, and its last piece is sent with the buttons or list. */
  private List<WhatsAppPart> interactive(
      String kind,
      @Nullable JsonNode header,
      String body,
      int limit,
      @Nullable String footer,
      Object action) {
    List<String> pieces = new ArrayList<>(WhatsAppMarkup.scan(formatted(body)).split(MAX_TEXT));
    if (!pieces.isEmpty()) {
      pieces.addAll(WhatsAppMarkup.scan(pieces.remove(pieces.size() - 1)).split(limit));
    }
    Check.that(!pieces.isEmpty(), "body", "is required");
    String last = pieces.remove(pieces.size() - 1);
    List<WhatsAppPart> parts = new ArrayList<>(texts(pieces, null));
    TextField footerField = footer == null ? null : new TextField(footer);
    parts.add(
        WhatsAppPart.of(
            "interactive",
            new Interactive(kind, header, new TextField(last), footerField, action)));
    return parts;
  }

  private static @Nullable JsonNode textHeader(@Nullable String text) {
    PayloadChecks.atMost(text, WhatsAppFields.MAX_HEADER, "header");
    return text == null
        ? null
        : Json.MAPPER.createObjectNode().put("type", "text").put("text", text);
  }

  private List<WhatsAppPart> menu(Menu menu) {
    WhatsAppFile file =
        menu.file()
            .map(one -> WhatsAppFile.of(one, one.kind(), files, menu.fileField()))
            .orElse(null);
    if (menu.options().isEmpty()) {
      return file == null
          ? splitText(menu.asText(), null)
          : captioned(List.of(file), PayloadChecks.unlessBlank(menu.asText()));
    }
    PayloadChecks.items(menu.options(), WhatsAppFields.MAX_ROWS, "options");
    PayloadChecks.atMost(menu.footer(), WhatsAppFields.MAX_FOOTER, "footer");
    if (menu.options().size() <= WhatsAppFields.MAX_BUTTONS) {
      PayloadChecks.distinct(menu.options(), Menu.Option::title, "options", "title");
      JsonNode header =
          file == null
              ? textHeader(menu.header())
              : Json.MAPPER
                  .createObjectNode()
                  .put("type", file.type())
                  .set(file.type(), link(file.file(), null));
      return buttons(
          header,
          menu.body(),
          menu.footer(),
          options(menu, option -> new WhatsAppFields.Button(option.id(), option.title())));
    }
    List<WhatsAppFields.Row> rows =
        options(
            menu,
            option -> new WhatsAppFields.Row(option.id(), option.title(), option.description()));
    // A list's header can only be text, so its image or document goes ahead of it.
    List<WhatsAppPart> parts =
        new ArrayList<>(file == null ? List.of() : List.of(filePart(file, null)));
    parts.addAll(
        interactive(
            "list",
            file == null ? textHeader(menu.header()) : null,
            menu.body(),
            MAX_TEXT,
            menu.footer(),
            new WhatsAppFields.ListAction(
                requireNonNullElse(menu.button(), "Choose"),
                List.of(new WhatsAppFields.Section(null, rows)))));
    return parts;
  }

  private static <T> List<T> options(Menu menu, Function<Menu.Option, T> convert) {
    return IntStream.range(0, menu.options().size())
        .mapToObj(
            i ->
                RequestException.within(
                    "options[" + i + "]", () -> convert.apply(menu.options().get(i))))
        .toList();
  }

  /**
   * Cards are passed on in Meta's own form, and only the name is checked. Meta refuses a name that
   * has none of its parts, so the whole name then stands as the first name.
   */
  private static JsonNode contacts(JsonNode given) {
    JsonNode cards =
        (given.size() == 1 && given.has("contacts") ? given.get("contacts") : given).deepCopy();
    Check.that(
        cards.isArray() && !cards.isEmpty() && cards.size() <= 257,
        "params.contacts",
        "must be a list of 1 to 257 contact cards");
    for (int i = 0; i < cards.size(); i++) {
      JsonNode name = cards.get(i).path("name");
      String whole = name.path("formatted_name").asText("");
      Check.required(whole, "params.contacts[" + i + "].name.formatted_name");
      if (Stream.of("first_name", "middle_name", "last_name", "prefix", "suffix")
          .allMatch(part -> name.path(part).asText("").isBlank())) {
        ((ObjectNode) name).put("first_name", whole);
      }
    }
    return cards;
  }
}
