package dev.switchboard.console.web;

import io.quarkus.qute.TemplateInstance;
import java.io.InputStream;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the console answers. */
public sealed interface PageResponse {
  record Html(int status, TemplateInstance template) implements PageResponse {}

  /** The notice is shown once, on the page that follows. */
  record Redirect(String location, @Nullable String notice) implements PageResponse {}

  /** A sender's HTML, for a frame in which it runs and loads nothing. */
  record Foreign(String html) implements PageResponse {}

  /** A sender's bytes. Only a plain picture is shown in the browser. */
  record Download(String filename, @Nullable String contentType, InputStream bytes)
      implements PageResponse {
    public static boolean isPicture(@Nullable String type) {
      return type != null
          && Set.of("image/png", "image/jpeg", "image/gif", "image/webp").contains(type);
    }
  }

  static PageResponse page(TemplateInstance template) {
    return new Html(200, template);
  }

  static PageResponse done(String location, @Nullable String notice) {
    return new Redirect(location, notice);
  }
}
