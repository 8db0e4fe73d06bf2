package dev.switchboard.platform.api;

import dev.switchboard.platform.config.SwitchboardConfig;
import jakarta.inject.Singleton;

/** The address under which providers and links reach this service. */
@Singleton
public final class PublicUrl {
  private final String base;

  PublicUrl(SwitchboardConfig config) {
    this.base = config.publicUrl().replaceAll("/+$", "");
  }

  public String of(String path) {
    return base + path;
  }
}
