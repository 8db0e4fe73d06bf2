package dev.switchboard.platform.json;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonValue;
import org.eclipse.microprofile.openapi.annotations.enums.SchemaType;
import org.eclipse.microprofile.openapi.annotations.media.Schema;

/** JSON that is already written, so that it is built once however many records embed it. */
@Schema(type = SchemaType.OBJECT, implementation = Object.class)
public record RawJson(@JsonValue @JsonRawValue String text) {
  public static RawJson of(Object value) {
    return new RawJson(Json.write(value));
  }
}
