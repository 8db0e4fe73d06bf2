package dev.switchboard.channel.send;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.api.Check;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A message with options, which each chat channel sends in the richest form that it supports. */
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
    // Interpolating a missing value gives an empty string, so blank counts as absent.
    header = PayloadChecks.unlessBlank(header);
    footer = PayloadChecks.unlessBlank(footer);
    imageUrl = PayloadChecks.url(imageUrl, "image_url");
    documentUrl = PayloadChecks.url(documentUrl, "document_url");
    options = PayloadChecks.items(options, "options");
    boolean onlyFile = options.isEmpty() && (imageUrl != null || documentUrl != null);
    body = onlyFile ? requireNonNullElse(body, "") : Check.required(body, "body");
    PayloadChecks.distinct(options, Option::id, "options", "id");
  }

  /** Joins header, body and footer, for a message type that has only one text. */
  public String asText() {
    return Stream.of(file().isPresent() ? null : header, body, footer)
        .filter(part -> part != null && !part.isBlank())
        .collect(Collectors.joining("\n\n"));
  }

  /** Returns the image, or the document if there is no image. */
  public Optional<OutboundFile> file() {
    String url = imageUrl == null ? documentUrl : imageUrl;
    OutboundFile.Kind kind =
        imageUrl == null ? OutboundFile.Kind.DOCUMENT : OutboundFile.Kind.IMAGE;
    return url == null ? Optional.empty() : Optional.of(OutboundFile.at(url, kind));
  }

  /** Returns the name of the field that gives {@link #file}. */
  public String fileField() {
    return imageUrl == null ? "document_url" : "image_url";
  }
}
