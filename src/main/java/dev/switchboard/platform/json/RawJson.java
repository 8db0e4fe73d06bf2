package dev.switchboard.platform.json;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonValue;

/** JSON that is already serialized, so that many records can embed it without doing that again. */
public record RawJson(@JsonValue @JsonRawValue String text) {
  public static RawJson of(Object value) {
    return new RawJson(Json.write(value));
  }
}
