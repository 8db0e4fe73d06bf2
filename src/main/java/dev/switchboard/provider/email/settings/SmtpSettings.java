package dev.switchboard.provider.email.settings;

import static java.util.Objects.requireNonNullElse;

import dev.switchboard.profile.Secret;
import org.jspecify.annotations.Nullable;

/** The server that a profile sends through. */
public record SmtpSettings(
    String host,
    Integer port,
    Security security,
    @Nullable String username,
    @Nullable Secret password,
    @Nullable OAuth2 oauth2) {

  public SmtpSettings {
    host = Servers.host(host);
    security =
        requireNonNullElse(
            security, Integer.valueOf(465).equals(port) ? Security.TLS : Security.STARTTLS);
    port =
        Servers.port(
            requireNonNullElse(
                port, security == Security.TLS ? 465 : security == Security.STARTTLS ? 587 : 25));
    if (username != null) {
      Servers.oneLine(username, "username");
    }
  }
}
