package dev.switchboard.provider.whatsapp;

import dev.switchboard.channel.InboundItem;
import dev.switchboard.channel.ParsedItem;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.profile.Profile;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The profile that a change belongs to. Meta sends the traffic of all of an app's numbers to one
 * URL.
 *
 * @param signer the profile in the URL, whose secret authenticated the request
 * @param owner the profile that has the number, or null if no profile of the same app has it
 */
record Destination(
    Profile<WhatsAppSettings> signer, @Nullable Profile<WhatsAppSettings> owner, String number) {
  static Destination of(
      Supplier<Stream<Profile<WhatsAppSettings>>> oldestFirst,
      Profile<WhatsAppSettings> signer,
      @Nullable String number) {
    if (number == null || number.equals(signer.settings().phoneNumberId())) {
      return new Destination(signer, signer, signer.settings().phoneNumberId());
    }
    Optional<Profile<WhatsAppSettings>> owner =
        oldestFirst
            .get()
            .filter(other -> other.settings().phoneNumberId().equals(number))
            .filter(other -> other.settings().isOfSameApp(signer.settings()))
            .findFirst();
    return new Destination(signer, owner.orElse(null), number);
  }

  Profile<WhatsAppSettings> requireOwner() throws UnroutableItemException {
    if (owner == null) {
      throw new UnroutableItemException(
          "No profile has phone_number_id "
              + number
              + " and the app_secret that signed this request. Create one, then retry.");
    }
    return owner;
  }

  /**
   * The item also gets a dedupe key under the signer, because an earlier delivery may have been
   * parked there before the owner existed.
   */
  InboundItem item(String identity, byte[] raw, Supplier<byte[]> retryInput, ParsedItem parsed) {
    Profile<WhatsAppSettings> profile = owner == null ? signer : owner;
    List<UUID> keys =
        profile.id().equals(signer.id())
            ? List.of(key(signer, identity))
            : List.of(key(profile, identity), key(signer, identity));
    return new InboundItem(profile, keys, raw, retryInput, parsed);
  }

  private UUID key(Profile<WhatsAppSettings> profile, String identity) {
    return Fingerprint.of(profile.id().key(), number, identity);
  }
}
