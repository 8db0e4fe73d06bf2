package dev.switchboard.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.console.web.PageRequest;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.ProfileType;
import dev.switchboard.profile.Secret;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.ResourceBundle;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A profile's form, made from its channel's settings record, so that no field can be forgotten.
 * Fields have the API's names, such as {@code smtp.host}, and so do its refusals.
 */
public final class SettingsForm {
  private static final ResourceBundle HINTS =
      ResourceBundle.getBundle(
          "console/hints", Locale.ROOT, Thread.currentThread().getContextClassLoader());

  private final String channel;
  private final Class<?> settings;

  public enum Kind {
    TEXT,
    NUMBER,
    LIST,
    SECRET,
    FLAG,
    CHOICE
  }

  /** A secret has no value here, only whether it is set. */
  public record Field(
      String name,
      Kind kind,
      boolean required,
      String hint,
      String value,
      boolean set,
      List<Option> options) {
    /** An input's type, or {@code select}. */
    public String control() {
      return switch (kind) {
        case TEXT, LIST -> "text";
        case NUMBER -> "number";
        case SECRET -> "password";
        case FLAG -> "checkbox";
        case CHOICE -> "select";
      };
    }
  }

  /** The fields of one object. The first group has no name, and is the profile itself. */
  public record Group(String name, String hint, boolean present, List<Field> fields) {}

  SettingsForm(ProfileType<?> type) {
    this.channel = type.channel();
    this.settings = type.settingsType();
  }

  static String hint(String channel, String name) {
    return Stream.of(channel + "." + name, name.substring(name.lastIndexOf('.') + 1))
        .filter(HINTS::containsKey)
        .map(HINTS::getString)
        .findFirst()
        .orElse("");
  }

  List<Group> groups(JsonNode values, List<String> secretsSet) {
    return groups(settings, "", values, secretsSet);
  }

  ObjectNode read(PageRequest form) {
    return read(settings, "", form);
  }

  private List<Group> groups(
      Class<?> record, String name, JsonNode values, List<String> secretsSet) {
    List<Field> fields = new ArrayList<>();
    List<Group> groups = new ArrayList<>();
    for (RecordComponent member : record.getRecordComponents()) {
      String path = pathOf(name, member);
      JsonNode value = values.path(keyOf(member));
      if (isGroup(member)) {
        groups.addAll(groups(member.getType(), path, value, secretsSet));
      } else {
        Kind kind = kindOf(member);
        String text =
            value.isArray()
                ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(", "))
                : value.asText("");
        boolean required =
            name.isEmpty()
                && kind != Kind.FLAG
                && !member.getAnnotatedType().isAnnotationPresent(Nullable.class);
        fields.add(
            new Field(
                path,
                kind,
                required,
                hint(channel, path),
                text,
                kind == Kind.SECRET ? secretsSet.contains(path) : value.asBoolean(),
                Option.of(choices(member), text)));
      }
    }
    fields.sort(Comparator.comparing(field -> field.kind() == Kind.FLAG));
    groups.add(0, new Group(name, hint(channel, name), values.isObject(), fields));
    return groups;
  }

  /** A blank secret is left out, which keeps it. */
  private static ObjectNode read(Class<?> record, String name, PageRequest form) {
    ObjectNode values = Json.MAPPER.createObjectNode();
    for (RecordComponent member : record.getRecordComponents()) {
      String key = keyOf(member);
      String path = pathOf(name, member);
      String typed = form.field(path);
      boolean cleared = form.field("clear." + path) != null;
      if (isGroup(member)) {
        ObjectNode group = read(member.getType(), path, form);
        if (!cleared && !group.isEmpty()) {
          values.set(key, group);
        }
      } else if (typed != null) {
        switch (kindOf(member)) {
          case FLAG -> values.put(key, true);
          case LIST ->
              Pattern.compile("[\\s,]+")
                  .splitAsStream(typed)
                  .filter(item -> !item.isEmpty())
                  .forEach(values.putArray(key)::add);
          default -> values.put(key, typed);
        }
      } else if (cleared) {
        values.putNull(key);
      }
    }
    return values;
  }

  private static Kind kindOf(RecordComponent member) {
    Class<?> type = member.getType();
    if (type == Secret.class) {
      return Kind.SECRET;
    }
    if (type == boolean.class) {
      return Kind.FLAG;
    }
    if (Number.class.isAssignableFrom(type)) {
      return Kind.NUMBER;
    }
    if (type == List.class) {
      return Kind.LIST;
    }
    return choices(member).isEmpty() ? Kind.TEXT : Kind.CHOICE;
  }

  private static List<String> choices(RecordComponent member) {
    Object[] constants =
        member.getType() == Boolean.class
            ? new Object[] {true, false}
            : member.getType().getEnumConstants();
    return constants == null
        ? List.of()
        : Arrays.stream(constants)
            .map(constant -> Json.MAPPER.valueToTree(constant).asText())
            .toList();
  }

  private static boolean isGroup(RecordComponent member) {
    return member.getType().isRecord() && member.getType().getRecordComponents().length > 1;
  }

  private static String pathOf(String parent, RecordComponent member) {
    return parent.isEmpty() ? keyOf(member) : parent + "." + keyOf(member);
  }

  private static String keyOf(RecordComponent member) {
    return PropertyNamingStrategies.SnakeCaseStrategy.INSTANCE.translate(member.getName());
  }
}
