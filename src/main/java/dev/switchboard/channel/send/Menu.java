package dev.switchboard.channel.send;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.api.Check;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One description of a message, which each chat channel sends in the richest form that it has. */
public record Menu(
    @Nullable String header,
    @Nullable String imageUrl,
    @Nullable String documentUrl,
    String body,
    @Nullable String footer,
    @Nullable String button,
    List<Option> options) {

  public record Option(String id, String title, @Nullable String description) {
    public Option {
      Check.required(id, "id");
      Check.required(title, "title");
    }
  }

  public Menu {
    // A template for a value that is missing gives an empty text.
    header = PayloadChecks.unlessBlank(header);
    footer = PayloadChecks.unlessBlank(footer);
    imageUrl = PayloadChecks.url(imageUrl, "image_url");
    documentUrl = PayloadChecks.url(documentUrl, "document_url");
    options = PayloadChecks.items(options, "options");
    boolean onlyFile = options.isEmpty() && (imageUrl != null || documentUrl != null);
    body = onlyFile ? requireNonNullElse(body, "") : Check.required(body, "body");
    PayloadChecks.distinct(options, Option::id, "options", "id");
  }

  /** For a message that has no places of their own for a header and a footer. */
  public String asText() {
    return Stream.of(medium().isPresent() ? null : header, body, footer)
        .filter(part -> part != null && !part.isBlank())
        .collect(Collectors.joining("\n\n"));
  }

  /** The image, else the document. */
  public Optional<OutboundFile> medium() {
    if (imageUrl != null) {
      return Optional.of(
          new OutboundFile(
              OutboundFile.Kind.IMAGE, null, imageUrl, OutboundFile.nameIn(imageUrl), "", 0));
    }
    return Optional.ofNullable(documentUrl)
        .map(
            url ->
                new OutboundFile(
                    OutboundFile.Kind.DOCUMENT, null, url, OutboundFile.nameIn(url), "", 0));
  }
}
