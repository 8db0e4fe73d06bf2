package dev.switchboard.channel.send;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.switchboard.channel.StoredFiles;
import dev.switchboard.message.Attachment;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.database.DatabaseFailure;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.http.HttpCall;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file to send. It is either in the file store, or at a URL that the provider downloads.
 *
 * @param contentType empty if it is not known
 * @param size 0 if it is not known
 */
public record OutboundFile(
    Kind kind,
    @Nullable UUID fileuuid,
    @Nullable String url,
    String filename,
    String contentType,
    long size) {
  public static final int MAX_FILES = 50;

  private static final String UNNAMED = "document.pdf";

  public enum Kind {
    @JsonAlias("photo")
    IMAGE,
    VIDEO,
    AUDIO,
    DOCUMENT;

    @JsonValue
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    /** A type that some chat provider does not show inline is sent as a document. */
    public static Kind of(String contentType) {
      return switch (MediaTypes.withoutParameters(contentType)) {
        case "image/jpeg", "image/png" -> IMAGE;
        case "video/mp4", "video/3gpp" -> VIDEO;
        case "audio/mpeg", "audio/mp4", "audio/aac", "audio/amr", "audio/ogg" -> AUDIO;
        default -> DOCUMENT;
      };
    }
  }

  /** A file as a request specifies it. The attachment of an event is accepted too. */
  public record Reference(
      @Nullable String fileuuid,
      @Nullable String url,
      @Nullable String filename,
      @Nullable String contentType,
      @Nullable Long size,
      @Nullable Kind type) {
    public Reference {
      url = PayloadChecks.url(url, "url");
      Check.that(
          (fileuuid == null) != (url == null), "fileuuid", "or url is required, and not both");

      PayloadChecks.atMost(filename, 240, "filename");
    }

    /** Looks the file up. One that is unknown or unusable is refused as an invalid field. */
    public OutboundFile resolve(StoredFiles files, String field) {
      if (url != null) {
        String named = requireNonNullElse(contentType, MediaTypes.byName(lastSegment(url)));
        String mediaType =
            contentType == null || MediaTypes.isUnknown(contentType)
                ? MediaTypes.byUrl(url, filename)
                : MediaTypes.withoutParameters(contentType);
        Kind kind = requireNonNullElse(type, Kind.of(named));
        return new OutboundFile(
            kind, null, url, requireNonNullElse(filename, nameIn(url)), mediaType, 0);
      }
      Attachment file = find(files, field + ".fileuuid");
      String storedName = requireNonNullElse(PayloadChecks.unlessBlank(file.filename()), "file");
      String name = requireNonNullElse(filename, storedName);
      String mediaType =
          Stream.of(
                  requireNonNullElse(contentType, requireNonNullElse(file.contentType(), "")),
                  MediaTypes.byName(name),
                  MediaTypes.byName(storedName))
              .filter(one -> !MediaTypes.isUnknown(one))
              .findFirst()
              .map(MediaTypes::withoutParameters)
              .orElse(MediaTypes.UNKNOWN);
      Kind kind = requireNonNullElse(type, Kind.of(mediaType));
      return new OutboundFile(
          kind, file.fileuuid(), null, name, mediaType, requireNonNull(file.size()));
    }

    private Attachment find(StoredFiles files, String field) {
      Optional<UUID> id = RequestParameters.uuid(String.valueOf(fileuuid).strip());
      Check.that(id.isPresent(), field, "must be the uuid of a file; POST /api/v1/files gives one");
      try {
        return files.require(id.orElseThrow());
      } catch (RequestException unusable) {
        if (unusable.kind() == RequestException.Kind.UNAVAILABLE) {
          throw unusable; // It is still being downloaded, so the caller should retry.
        }
        throw RequestException.invalid(
            field, "cannot be sent: " + unusable.detail().replaceFirst("\\.$", ""));
      }
    }
  }

  /** Returns the file at a URL, whose name and type are those that the URL suggests. */
  static OutboundFile at(String url, Kind kind) {
    return new OutboundFile(kind, null, url, nameIn(url), MediaTypes.byUrl(url, null), 0);
  }

  /** Returns the same file in the form that a provider takes. */
  public OutboundFile as(Kind newKind, String newContentType) {
    return new OutboundFile(newKind, fileuuid, url, filename, newContentType, size);
  }

  public void checkSize(int megabytes, String field, String provider) {
    Check.that(
        fileuuid == null || size > 0, field, "is empty, and " + provider + " takes no empty file");
    String advice = kind == Kind.DOCUMENT ? "" : "; type document has a higher one";
    String complaint =
        "is larger than %s's limit of %s MB for type %s"
            .formatted(provider, megabytes, kind.label());
    Check.that(size <= (long) megabytes << 20, field, complaint + advice);
  }

  /** Returns the outcome of the send if the file has been erased or cannot be read. */
  public Optional<SendOutcome> whyMissing(StoredFiles files) {
    try {
      files.require(requireNonNull(fileuuid));
      return Optional.empty();
    } catch (RequestException gone) {
      return Optional.of(
          new SendOutcome.Failed(
              new ProviderError(null, "The file " + fileuuid + " is no longer stored.", null)));
    } catch (DatabaseFailure unavailable) {
      return Optional.of(
          new SendOutcome.Retry(
              SendOutcome.Cause.TRANSIENT,
              Duration.ZERO,
              new ProviderError(null, "The file " + fileuuid + " could not be read.", null)));
    }
  }

  public SendOutcome withBytes(StoredFiles files, Function<InputStream, SendOutcome> send) {
    return whyMissing(files).orElseGet(() -> send.apply(files.open(requireNonNull(fileuuid))));
  }

  public HttpCall.Upload asUpload(String field, InputStream bytes) {
    return new HttpCall.Upload(field, filename, contentType, size, bytes);
  }

  /** Returns the last segment of the URL, with {@code .pdf} added if it has no extension. */
  private static String nameIn(String url) {
    String name = Text.cut(lastSegment(url), 236);
    return name.isBlank() ? UNNAMED : name.matches("(?s).+\\.[^.\\s]+") ? name : name + ".pdf";
  }

  static String lastSegment(String url) {
    String path = requireNonNullElse(URI.create(url).getPath(), "");
    return Text.clean(path.substring(path.lastIndexOf('/') + 1));
  }
}
