package dev.switchboard.provider.email.mime;

import dev.switchboard.message.Text;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mail's header fields, unfolded and in order. */
public record Headers(List<Field> fields) {
  /** The name is in lower case. The value may still hold encoded words. */
  public record Field(String name, String value) {
    public Field {
      name = Text.clean(name).strip().toLowerCase(Locale.ROOT);
      value = Text.cut(Text.clean(value), HeaderBlock.MAX_FIELD_BYTES);
      value = value.replace("\r", "").replace("\n", "").strip();
    }

    /** Returns the value with its encoded words decoded. */
    public String text() {
      return EncodedWords.decode(value).strip();
    }
  }

  /** Returns the first value of this name that is not empty. */
  public @Nullable String first(String name) {
    for (Field field : fields) {
      if (field.name().equals(name) && !field.value().isEmpty()) {
        return field.value();
      }
    }
    return null;
  }

  public List<String> all(String name) {
    return fields.stream().filter(field -> field.name().equals(name)).map(Field::value).toList();
  }

  public boolean has(String name) {
    return fields.stream().anyMatch(field -> field.name().equals(name));
  }

  /** Adds this field, unless the value is blank or the name already has a value. */
  public Headers withDefault(String name, @Nullable String value) {
    if (value == null || value.isBlank() || first(name.toLowerCase(Locale.ROOT)) != null) {
      return this;
    }
    return new Headers(Stream.concat(fields.stream(), Stream.of(new Field(name, value))).toList());
  }

  /** Returns the first word of a field in lower case, or "" if the field is absent. */
  public String keyword(String name) {
    return HeaderParameters.of(first(name)).value();
  }

  public List<MailAddress> addresses(String name) {
    return has(name) ? MailAddress.list(String.join(",", all(name))) : List.of();
  }
}
