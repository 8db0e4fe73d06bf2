package dev.switchboard.provider.email.settings;

import static dev.switchboard.provider.email.settings.ServerRules.BAD_HOST;
import static dev.switchboard.provider.email.settings.ServerRules.HOST;
import static dev.switchboard.provider.email.settings.ServerRules.NOT_ONE_LINE;
import static dev.switchboard.provider.email.settings.ServerRules.ONE_LINE;
import static dev.switchboard.provider.email.settings.ServerRules.OUT_OF_RANGE;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.ShortText;
import dev.switchboard.profile.Secret;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Pattern;
import org.hibernate.validator.constraints.Range;
import org.jspecify.annotations.Nullable;

/**
 * The IMAP mailbox that a profile reads.
 *
 * @param pollSeconds the longest time between two checks of the folder, with or without IDLE
 */
public record ImapSettings(
    @NotBlank @Pattern(regexp = HOST, message = BAD_HOST) String host,
    @Range(min = 1, max = 65_535, message = OUT_OF_RANGE) Integer port,
    Security security,
    @NotBlank @ShortText(320) @Pattern(regexp = ONE_LINE, message = NOT_ONE_LINE) String username,
    @Nullable Secret password,
    @Valid @Nullable OAuth2 oauth2,
    @ShortText(320) @Pattern(regexp = ONE_LINE, message = NOT_ONE_LINE) String folder,
    Existing existing,
    @Range(min = 1, max = 1500, message = OUT_OF_RANGE) Integer pollSeconds,
    Boolean idle) {

  /** Selects which of the mails already in the folder are imported at the first connection. */
  public enum Existing {
    @JsonProperty("unread")
    UNREAD,
    @JsonProperty("all")
    ALL,
    @JsonProperty("none")
    NONE
  }

  public ImapSettings {
    host = requireNonNullElse(host, "").strip();
    security =
        requireNonNullElse(
            security, Integer.valueOf(143).equals(port) ? Security.STARTTLS : Security.TLS);
    port = requireNonNullElse(port, security == Security.TLS ? 993 : 143);
    Check.that(
        password != null || oauth2 != null, "password", "is required, unless oauth2 is given");
    folder = requireNonNullElse(folder, "INBOX");
    existing = requireNonNullElse(existing, Existing.UNREAD);
    pollSeconds = requireNonNullElse(pollSeconds, 30);
    idle = requireNonNullElse(idle, true);
  }
}
