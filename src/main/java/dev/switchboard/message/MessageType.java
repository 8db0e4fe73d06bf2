package dev.switchboard.message;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The kind of content in a message. All channels use the same types. */
public enum MessageType {
  TEXT,
  IMAGE,
  AUDIO,
  VIDEO,
  DOCUMENT,
  STICKER,
  LOCATION,
  CONTACT,
  CHOICE,
  FORM,
  ORDER,
  EMAIL,
  REACTION,
  EDIT,
  REVOKE,
  SYSTEM,
  UNSUPPORTED;

  private final String label = name().toLowerCase(Locale.ROOT);

  /** Returns true if a person wrote or chose it, so that it counts as a reply to a stub. */
  public boolean isFromPerson() {
    return switch (this) {
      case REACTION, EDIT, REVOKE, SYSTEM, UNSUPPORTED -> false;
      default -> true;
    };
  }

  @JsonValue
  public String label() {
    return label;
  }
}
