package dev.switchboard.message;

import java.util.UUID;

/**
 * One of the ids by which a provider knows a peer, such as a phone number or a chat id.
 *
 * @param value the id as it was written
 * @param canonical a form that is the same for all spellings of the id
 */
public record Identifier(String value, String canonical) {
  /** For an id that has only one spelling. */
  public static Identifier exact(String value) {
    return new Identifier(value, value);
  }

  public UUID keyIn(ProfileId profile) {
    return Fingerprint.of(profile.channel(), profile.name(), canonical);
  }
}
