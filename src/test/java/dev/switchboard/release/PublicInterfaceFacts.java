package dev.switchboard.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Collects the lines of the snapshot. */
final class PublicInterfaceFacts {
  /** Examples use this key wherever a user chooses the key. The snapshot shows it as {@code *}. */
  static final String CHOSEN_KEY = "mine";

  /** A provider or a sender decides what is inside these fields. */
  private static final Set<String> FOREIGN =
      Set.of("whatsapp_body", "telegram_body", "headers", "components", "contacts");

  /** A place in a document, as the snapshot writes it and as a JSON pointer. */
  record Field(String path, String pointer, JsonNode value) {}

  private final SortedSet<String> lines = new TreeSet<>();

  void add(String... words) {
    lines.add(String.join(" ", words));
  }

  void addFields(String subject, JsonNode document) {
    fieldsOf(document).stream()
        .map(Field::path)
        .filter(path -> !path.isEmpty())
        .forEach(path -> add(subject, path));
  }

  SortedSet<String> lines() {
    return lines;
  }

  /** The document itself comes first, with an empty path. */
  static List<Field> fieldsOf(JsonNode document) {
    List<Field> fields = new ArrayList<>();
    collect(new Field("", "", document), fields);
    return fields;
  }

  static String below(String path, String name) {
    return (path.isEmpty() ? "" : path + ".") + (name.equals(CHOSEN_KEY) ? "*" : name);
  }

  private static void collect(Field field, List<Field> fields) {
    fields.add(field);
    if (FOREIGN.contains(field.path().substring(field.path().lastIndexOf('.') + 1))) {
      return;
    }
    JsonNode value = field.value();
    for (int i = 0; value.isArray() && i < value.size(); i++) {
      collect(new Field(field.path() + "[]", field.pointer() + "/" + i, value.get(i)), fields);
    }
    for (Map.Entry<String, JsonNode> member : value.properties()) {
      String name = member.getKey();
      collect(
          new Field(below(field.path(), name), field.pointer() + "/" + name, member.getValue()),
          fields);
    }
  }
}
