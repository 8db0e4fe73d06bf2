package dev.switchboard.provider.email.settings;

import static dev.switchboard.provider.email.settings.ServerRules.BAD_HOST;
import static dev.switchboard.provider.email.settings.ServerRules.HOST;
import static dev.switchboard.provider.email.settings.ServerRules.NOT_ONE_LINE;
import static dev.switchboard.provider.email.settings.ServerRules.ONE_LINE;
import static dev.switchboard.provider.email.settings.ServerRules.OUT_OF_RANGE;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.api.ShortText;
import dev.switchboard.profile.Secret;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Pattern;
import org.hibernate.validator.constraints.Range;
import org.jspecify.annotations.Nullable;

/** The server that a profile sends through. */
public record SmtpSettings(
    @NotBlank @Pattern(regexp = HOST, message = BAD_HOST) String host,
    @Range(min = 1, max = 65_535, message = OUT_OF_RANGE) Integer port,
    Security security,
    @ShortText(320) @Pattern(regexp = ONE_LINE, message = NOT_ONE_LINE) @Nullable String username,
    @Nullable Secret password,
    @Valid @Nullable OAuth2 oauth2) {

  public SmtpSettings {
    host = requireNonNullElse(host, "").strip();
    security =
        requireNonNullElse(
            security, Integer.valueOf(465).equals(port) ? Security.TLS : Security.STARTTLS);
    port =
        requireNonNullElse(
            port, security == Security.TLS ? 465 : security == Security.STARTTLS ? 587 : 25);
  }
}
