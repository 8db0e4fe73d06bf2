package dev.switchboard.console.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/** Builds a URL below {@code /console}. Parameters without a value are left out. */
public record Url(String path, String query) {
  public Url(String path) {
    this(path, "");
  }

  public Url with(String name, @Nullable Object value) {
    if (value == null || value.toString().isEmpty()) {
      return this;
    }
    String parameter = name + "=" + URLEncoder.encode(value.toString(), UTF_8);
    return new Url(path, query + (query.isEmpty() ? "?" : "&") + parameter);
  }

  @Override
  public String toString() {
    return "/console" + path + query;
  }
}
