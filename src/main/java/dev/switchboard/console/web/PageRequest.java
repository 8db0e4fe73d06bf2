package dev.switchboard.console.web;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import io.vertx.ext.web.FileUpload;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One request's path, query and form. Text comes without NUL and stripped, and blank is absent. */
public final class PageRequest {
  private final RoutingContext context;

  PageRequest(RoutingContext context) {
    this.context = context;
  }

  public String path(String name) {
    return Text.clean(context.pathParam(name));
  }

  public UUID pathId(String name) {
    return RequestParameters.uuid(path(name))
        .orElseThrow(
            () ->
                RequestException.notFound(
                    "This address has no valid id. Check that it was copied whole."));
  }

  public @Nullable String query(String name) {
    return given(context.queryParams().get(name));
  }

  public @Nullable UUID queryId(String name) {
    String value = query(name);
    return value == null ? null : RequestParameters.requiredUuid(value, name);
  }

  public @Nullable String field(String name) {
    return given(verbatim(name));
  }

  public String required(String name) {
    return Check.required(field(name), name);
  }

  /** As it was typed, but for the browser's line ends. */
  public String verbatim(String name) {
    return Text.clean(requireNonNullElse(context.request().getFormAttribute(name), ""))
        .replace("\r\n", "\n");
  }

  public @Nullable Double number(String name) {
    String value = field(name);
    Check.that(
        value == null || value.matches("\\d{1,12}(\\.\\d{1,12})?"), name, "must be a number");
    return value == null ? null : Double.valueOf(value);
  }

  /** A browser sends a nameless part where no file was chosen. */
  public Optional<FileUpload> upload(String name) {
    return context.fileUploads().stream()
        .filter(file -> file.name().equals(name) && !file.fileName().isEmpty())
        .findFirst();
  }

  private static @Nullable String given(@Nullable String value) {
    String text = value == null ? "" : Text.clean(value).strip();
    return text.isEmpty() ? null : text;
  }
}
