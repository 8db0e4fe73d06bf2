package dev.switchboard.provider.email.settings;

import io.quarkus.runtime.configuration.MemorySize;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import io.smallrye.config.WithName;
import java.time.Duration;

/** The node's settings for mail, which apply to every profile. */
@ConfigMapping(prefix = "switchboard")
public interface EmailConfig {
  @WithName("limits.email-request")
  @WithDefault("100M")
  MemorySize maxRequest();

  @WithName("limits.email-text")
  @WithDefault("2M")
  MemorySize maxText();

  @WithName("limits.mime-nesting")
  @WithDefault("50")
  int maxNesting();

  @WithName("limits.mime-parts")
  @WithDefault("1000")
  int maxParts();

  @WithName("intake.max-spooled-bytes")
  @WithDefault("2G")
  MemorySize maxSpooledBytes();

  @WithName("imap.timeout")
  @WithDefault("30s")
  Duration imapTimeout();
}
