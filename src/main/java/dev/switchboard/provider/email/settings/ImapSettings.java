package dev.switchboard.provider.email.settings;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.platform.api.Check;
import dev.switchboard.profile.Secret;
import org.jspecify.annotations.Nullable;

/**
 * The mailbox that a profile reads.
 *
 * @param pollSeconds the longest time between two looks at the folder, with IDLE or without
 */
public record ImapSettings(
    String host,
    Integer port,
    Security security,
    String username,
    @Nullable Secret password,
    @Nullable OAuth2 oauth2,
    String folder,
    Existing existing,
    Integer pollSeconds,
    Boolean idle) {

  /** Which of the mail that the folder holds at the first connection is taken. */
  public enum Existing {
    @JsonProperty("unread")
    UNREAD,
    @JsonProperty("all")
    ALL,
    @JsonProperty("none")
    NONE
  }

  public ImapSettings {
    host = Servers.host(host);
    security =
        requireNonNullElse(
            security, Integer.valueOf(143).equals(port) ? Security.STARTTLS : Security.TLS);
    port = Servers.port(requireNonNullElse(port, security == Security.TLS ? 993 : 143));
    Servers.oneLine(Check.required(username, "username"), "username");
    Check.that(
        password != null || oauth2 != null, "password", "is required, unless oauth2 is given");
    folder = Servers.oneLine(requireNonNullElse(folder, "INBOX"), "folder");
    existing = requireNonNullElse(existing, Existing.UNREAD);
    pollSeconds = requireNonNullElse(pollSeconds, 30);
    Check.that(pollSeconds >= 1 && pollSeconds <= 1500, "poll_seconds", "must be 1 to 1500");
    idle = requireNonNullElse(idle, true);
  }
}
