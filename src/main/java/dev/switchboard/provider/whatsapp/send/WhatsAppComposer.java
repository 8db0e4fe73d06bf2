package dev.switchboard.provider.whatsapp.send;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.channel.markup.Markup;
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
import org.jspecify.annotations.Nullable;

/** Turns a notification's fields into Meta's messages. Text that is too long makes several. */
final class WhatsAppComposer {
  private static final int TEXT = 4_096;
  private static final int CAPTION = 1_024;
  private static final int BUTTONS_BODY = 1_024;

  private final WhatsAppFields.Params params;
  private final StoredFiles files;

  private record Link(@Nullable String link, @Nullable String caption, @Nullable String filename) {}

  private record Reply(String type, WhatsAppFields.Button reply) {}

  private record Replies(List<Reply> buttons) {}

  private record Named(String name) {}

  private record Interactive(
      String type,
      @Nullable JsonNode header,
      TextField body,
      @Nullable TextField footer,
      Object action) {}

  WhatsAppComposer(WhatsAppFields.Params params, StoredFiles files) {
    this.params = params;
    this.files = files;
  }

  List<WhatsAppPart> parts(WhatsAppFields.Type type) {
    return switch (type) {
      case TEXT ->
          of(
              type,
              params.text(),
              text ->
                  texts(WhatsAppMarkup.scan(dressed(text.body())).split(TEXT), text.previewUrl()));
      case MEDIA -> of(type, params.media(), this::media);
      case BUTTONS ->
          of(
              type,
              params.buttons(),
              given ->
                  buttons(
                      textHeader(TextField.optional(given.header())),
                      given.body().text(),
                      TextField.optional(given.footer()),
                      given.buttons()));
      case LIST ->
          of(
              type,
              params.list(),
              given ->
                  interactive(
                      "list",
                      textHeader(TextField.optional(given.header())),
                      given.body().text(),
                      TEXT,
                      TextField.optional(given.footer()),
                      given.action()));
      case TEMPLATE ->
          of(
              type,
              params.template(),
              template -> List.of(WhatsAppPart.of("template", template.forMeta())));
      case LOCATION ->
          of(type, params.location(), place -> List.of(WhatsAppPart.of("location", place)));
      case LOCATION_REQUEST ->
          of(
              type,
              params.locationRequest(),
              given ->
                  interactive(
                      "location_request_message",
                      null,
                      given.body().text(),
                      BUTTONS_BODY,
                      null,
                      new Named("send_location")));
      case CONTACTS ->
          List.of(
              WhatsAppPart.of(
                  "contacts", contacts(Check.required(params.contacts(), "params.contacts"))));
      case REACTION ->
          of(type, params.reaction(), reaction -> List.of(WhatsAppPart.of("reaction", reaction)));
      case MENU -> of(type, params.menu(), this::menu);
    };
  }

  private static <T> List<WhatsAppPart> of(
      WhatsAppFields.Type type, @Nullable T given, Function<T, List<WhatsAppPart>> compose) {
    String field = "params." + type.label();
    T content = Check.required(given, field);
    List<WhatsAppPart> parts = RequestException.within(field, () -> compose.apply(content));
    Check.that(!parts.isEmpty(), field, "has nothing to show");
    return parts;
  }

  /** In WhatsApp's formatting, below the agent's name. */
  private String dressed(String text) {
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
        .map(piece -> WhatsAppPart.of("text", new WhatsAppFields.Plain(piece, previewUrl)))
        .toList();
  }

  private List<WhatsAppPart> media(WhatsAppFields.Media media) {
    List<OutboundFile> all = new ArrayList<>();
    for (OutboundFile.Given given : media.files()) {
      String field = "files[" + all.size() + "]";
      OutboundFile medium = given.resolve(files, field);
      medium.checkSize(
          switch (medium.kind()) {
            case IMAGE -> 5;
            case VIDEO, AUDIO -> 16;
            case DOCUMENT -> 100;
          },
          field,
          "WhatsApp");
      all.add(medium);
    }
    return captioned(all, PayloadChecks.unlessBlank(media.caption()));
  }

  /** The caption goes with the first file. What does not fit, or follows audio, goes as text. */
  private List<WhatsAppPart> captioned(List<OutboundFile> media, @Nullable String caption) {
    boolean takesCaption = media.get(0).kind() != OutboundFile.Kind.AUDIO;
    List<String> pieces =
        new ArrayList<>(
            caption == null
                ? List.of()
                : WhatsAppMarkup.scan(dressed(caption)).split(takesCaption ? CAPTION : TEXT, TEXT));
    List<WhatsAppPart> parts = new ArrayList<>();
    parts.add(file(media.get(0), takesCaption && !pieces.isEmpty() ? pieces.remove(0) : null));
    parts.addAll(texts(pieces, null));
    media.stream().skip(1).forEach(medium -> parts.add(file(medium, null)));
    return parts;
  }

  private static WhatsAppPart file(OutboundFile medium, @Nullable String caption) {
    return new WhatsAppPart(
        medium.kind().label(), link(medium, caption), medium.fileuuid() == null ? null : medium);
  }

  private static JsonNode link(OutboundFile medium, @Nullable String caption) {
    return Json.MAPPER.valueToTree(
        new Link(
            medium.url(),
            caption,
            medium.kind() == OutboundFile.Kind.DOCUMENT ? medium.filename() : null));
  }

  private List<WhatsAppPart> buttons(
      @Nullable JsonNode header,
      String body,
      @Nullable String footer,
      List<WhatsAppFields.Button> buttons) {
    return interactive(
        "button",
        header,
        body,
        BUTTONS_BODY,
        footer,
        new Replies(buttons.stream().map(button -> new Reply("reply", button)).toList()));
  }

  /** Of a long body, the end stays with what is to be tapped. */
  private List<WhatsAppPart> interactive(
      String kind,
      @Nullable JsonNode header,
      String body,
      int limit,
      @Nullable String footer,
      Object action) {
    List<String> pieces = Markup.splitEndingIn(WhatsAppMarkup::scan, dressed(body), TEXT, limit);
    Check.that(!pieces.isEmpty(), "body", "is required");
    String last = pieces.remove(pieces.size() - 1);
    List<WhatsAppPart> parts = new ArrayList<>(texts(pieces, null));
    parts.add(
        WhatsAppPart.of(
            "interactive",
            new Interactive(
                kind,
                header,
                new TextField(last),
                footer == null ? null : new TextField(footer),
                action)));
    return parts;
  }

  private static @Nullable JsonNode textHeader(@Nullable String text) {
    PayloadChecks.atMost(text, WhatsAppFields.HEADER, "header");
    return text == null
        ? null
        : Json.MAPPER.createObjectNode().put("type", "text").put("text", text);
  }

  private List<WhatsAppPart> menu(Menu menu) {
    OutboundFile medium = menu.medium().orElse(null);
    if (menu.options().isEmpty()) {
      return medium == null
          ? texts(WhatsAppMarkup.scan(dressed(menu.asText())).split(TEXT), null)
          : captioned(List.of(medium), PayloadChecks.unlessBlank(menu.asText()));
    }
    PayloadChecks.items(menu.options(), WhatsAppFields.ROWS, "options");
    PayloadChecks.atMost(menu.footer(), WhatsAppFields.FOOTER, "footer");
    if (menu.options().size() <= WhatsAppFields.BUTTONS) {
      PayloadChecks.distinct(menu.options(), Menu.Option::title, "options", "title");
      JsonNode header =
          medium == null
              ? textHeader(menu.header())
              : Json.MAPPER
                  .createObjectNode()
                  .put("type", medium.kind().label())
                  .set(medium.kind().label(), link(medium, null));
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
        new ArrayList<>(medium == null ? List.of() : List.of(file(medium, null)));
    parts.addAll(
        interactive(
            "list",
            medium == null ? textHeader(menu.header()) : null,
            menu.body(),
            TEXT,
            menu.footer(),
            new WhatsAppFields.Choices(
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

  /** Cards in Meta's own form, of which it needs the name. */
  private static JsonNode contacts(JsonNode given) {
    JsonNode cards = given.size() == 1 && given.has("contacts") ? given.get("contacts") : given;
    Check.that(
        cards.isArray() && !cards.isEmpty() && cards.size() <= 257,
        "params.contacts",
        "must be a list of 1 to 257 contact cards");
    for (int i = 0; i < cards.size(); i++) {
      Check.required(
          cards.get(i).path("name").path("formatted_name").asText(""),
          "params.contacts[" + i + "].name.formatted_name");
    }
    return cards;
  }
}
