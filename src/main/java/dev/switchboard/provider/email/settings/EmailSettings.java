package dev.switchboard.provider.email.settings;

import dev.switchboard.message.Stubref;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.LanguageCode;
import dev.switchboard.profile.ProfileSettings;
import dev.switchboard.profile.RoutingOptions;
import dev.switchboard.profile.Secret;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The profile of one mailbox.
 *
 * @param groupAddresses mailing lists that forward mail under their own address
 */
public record EmailSettings(
    String address,
    @Nullable Secret webhookSecret,
    @Nullable Secret nextWebhookSecret,
    @Nullable Secret mailgunSigningKey,
    @Nullable Secret nextMailgunSigningKey,
    boolean stubAddresses,
    @Nullable List<String> groupAddresses,
    @Valid @Nullable ImapSettings imap,
    @Valid @Nullable SmtpSettings smtp,
    @Min(1) @Nullable Integer messagesPerSecond,
    @Nullable Stubref defaultStubref,
    @LanguageCode @Nullable String defaultLanguage,
    boolean sandbox)
    implements ProfileSettings {

  public EmailSettings {
    address = checkAddress(address, "address");
    if (groupAddresses != null) {
      groupAddresses =
          groupAddresses.stream().map(group -> checkAddress(group, "group_addresses")).toList();
    }
  }

  @Override
  public RoutingOptions routingOptions() {
    return new RoutingOptions(false, false, null, defaultStubref, true, stubAddresses);
  }

  /** Returns true if mail from this address may be somebody else's, forwarded by a list. */
  public boolean relaysAs(String sender) {
    return address.equalsIgnoreCase(sender)
        || (groupAddresses != null && groupAddresses.stream().anyMatch(sender::equalsIgnoreCase));
  }

  private static String checkAddress(String typed, String field) {
    String address = Check.required(typed, field).strip();
    Check.that(
        address.matches("[^\\s\\p{Cntrl}@<>,;\"]{1,64}@[^\\s\\p{Cntrl}@<>,;\"]{1,253}"),
        field,
        "must be an address with no name, such as help@example.com");
    return address;
  }
}
