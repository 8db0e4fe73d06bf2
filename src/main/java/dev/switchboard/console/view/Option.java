package dev.switchboard.console.view;

import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An option of a select element, or a tab whose value is its URL. */
public record Option(String value, String label, boolean selected) {
  public static List<Option> of(Collection<String> values, @Nullable String selected) {
    return values.stream().map(value -> new Option(value, value, value.equals(selected))).toList();
  }
}
