package dev.switchboard.platform.api;

import jakarta.inject.Singleton;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** The address under which providers and links reach this service. */
@Singleton
public final class PublicUrl {
  private final String base;

  PublicUrl(@ConfigProperty(name = "switchboard.public-url") String base) {
    this.base = base.replaceAll("/+$", "");
  }

  public String of(String path) {
    return base + path;
  }
}
