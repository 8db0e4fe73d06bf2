package dev.switchboard.console.profiles;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.console.view.Option;
import dev.switchboard.platform.json.Json;
import dev.switchboard.profile.Secret;
import io.vertx.core.http.HttpServerRequest;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Generates a profile's form from its channel's settings record, and reads the posted form back.
 * Fields have the API's names, such as {@code server.host}, so that an error can name its field.
 */
public final class SettingsForm {
  /**
   * One input of the form.
   *
   * @param control the type of the HTML input, or {@code select}
   * @param set whether a checkbox is ticked, or a secret has a value; a secret is never shown
   */
  public record SettingField(
      String name,
      String control,
      boolean required,
      String value,
      boolean set,
      List<Option> options) {}

  /** The fields of one nested object. The first group is unnamed and holds the top level. */
  public record FieldGroup(String name, boolean present, List<SettingField> fields) {}

  private SettingsForm() {}

  /** Builds a record's fields. {@code name} is its path in the settings, and empty at the top. */
  static List<FieldGroup> groups(
      Class<?> record, String name, JsonNode values, List<String> secretsSet) {
    List<SettingField> fields = new ArrayList<>();
    List<FieldGroup> groups =
        new ArrayList<>(List.of(new FieldGroup(name, values.isObject(), fields)));
    for (RecordComponent member : record.getRecordComponents()) {
      String path = pathOf(name, member);
      JsonNode value = values.path(keyOf(member));
      if (isGroup(member)) {
        groups.addAll(groups(member.getType(), path, value, secretsSet));
        continue;
      }
      String text =
          value.isArray()
              ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(", "))
              : value.asText("");
      boolean required =
          name.isEmpty()
              && member.getType() != boolean.class
              && !member.getAnnotatedType().isAnnotationPresent(Nullable.class);
      boolean set =
          member.getType() == Secret.class ? secretsSet.contains(path) : value.asBoolean();
      fields.add(
          new SettingField(
              path, controlOf(member), required, text, set, Option.of(choices(member), text)));
    }
    fields.sort(Comparator.comparing(field -> field.control().equals("checkbox")));
    return groups;
  }

  /**
   * Returns the settings as the API takes them. A blank secret is omitted to keep the stored one.
   */
  static ObjectNode read(Class<?> record, String name, HttpServerRequest form) {
    ObjectNode values = Json.MAPPER.createObjectNode();
    for (RecordComponent member : record.getRecordComponents()) {
      String key = keyOf(member);
      String path = pathOf(name, member);
      String typed = form.getFormAttribute(path);
      boolean cleared = form.getFormAttribute("clear." + path) != null;
      if (isGroup(member)) {
        ObjectNode group = read(member.getType(), path, form);
        if (!cleared && !group.isEmpty()) {
          values.set(key, group);
        }
      } else if (typed == null) {
        if (cleared) {
          values.putNull(key);
        }
      } else if (member.getType() == boolean.class) {
        values.put(key, true);
      } else if (member.getType() == List.class) {
        Stream.of(typed.split("[\\s,]+"))
            .filter(item -> !item.isEmpty())
            .forEach(values.putArray(key)::add);
      } else {
        values.put(key, typed);
      }
    }
    return values;
  }

  private static String controlOf(RecordComponent member) {
    Class<?> type = member.getType();
    if (type == Secret.class) {
      return "password";
    }
    if (type == boolean.class) {
      return "checkbox";
    }
    if (Number.class.isAssignableFrom(type)) {
      return "number";
    }
    return choices(member).isEmpty() ? "text" : "select";
  }

  private static List<String> choices(RecordComponent member) {
    if (member.getType() == Boolean.class) {
      return List.of("true", "false");
    }
    return Stream.ofNullable(member.getType().getEnumConstants())
        .flatMap(Arrays::stream)
        .map(constant -> Json.MAPPER.valueToTree(constant).asText())
        .toList();
  }

  /** A record with a single component, such as a secret, is one value and not a group. */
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
