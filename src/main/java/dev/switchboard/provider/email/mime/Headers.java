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
      value = Text.cut(Text.clean(value), HeaderBlock.FIELD_BYTES);
      value = value.replace("\r", "").replace("\n", "").strip();
    }

    /** The value as a person would see it. */
    public String text() {
      return EncodedWords.decode(value).strip();
    }
  }

  /** The first value that is not empty. */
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
    for (Field field : fields) {
      if (field.name().equals(name)) {
        return true;
      }
    }
    return false;
  }

  /** With this field added, unless there is one of that name or the value is empty. */
  public Headers withDefault(String name, @Nullable String value) {
    if (value == null || value.isBlank() || first(name.toLowerCase(Locale.ROOT)) != null) {
      return this;
    }
    return new Headers(Stream.concat(fields.stream(), Stream.of(new Field(name, value))).toList());
  }

  /** The first word of a field such as {@code Auto-Submitted}, in lower case; empty if absent. */
  public String keyword(String name) {
    return HeaderParameters.of(first(name)).value();
  }

  public List<MailAddress> addresses(String name) {
    return has(name) ? MailAddress.list(String.join(",", all(name))) : List.of();
  }
}
