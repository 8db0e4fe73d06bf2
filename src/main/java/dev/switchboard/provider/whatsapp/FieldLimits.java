package dev.switchboard.provider.whatsapp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.UntrustedJsonReader;
import org.jspecify.annotations.Nullable;

/** Limits the fields that are copied into the path and record of every item in a change. */
final class FieldLimits {
  /** The longest real identifier has 135 characters. */
  static final int ID = 256;

  static final int NAME = 256;
  static final int ERROR_TEXT = 1_000;

  private FieldLimits() {}

  static @Nullable String cut(JsonNode parent, String field, int limit) {
    String text = UntrustedJsonReader.text(parent, field);
    return text == null ? null : Text.cut(text, limit);
  }
}
