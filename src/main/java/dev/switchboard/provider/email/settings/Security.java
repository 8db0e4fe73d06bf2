package dev.switchboard.provider.email.settings;

import com.fasterxml.jackson.annotation.JsonProperty;

/** How a connection to a mail server is protected. */
public enum Security {
  @JsonProperty("none")
  NONE,
  @JsonProperty("starttls")
  STARTTLS,
  @JsonProperty("tls")
  TLS
}
