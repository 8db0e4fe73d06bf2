package dev.switchboard.console.web;

import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.platform.api.Check;
import dev.switchboard.platform.api.RequestParameters;
import dev.switchboard.platform.error.RequestException;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Cleans and converts what a person typed. A page gets null for a blank value. */
public final class Inputs {
  /** These fields hold a message, whose white space is part of it. */
  private static final Set<String> UNSTRIPPED = Set.of("text", "raw");

  private Inputs() {}

  /** Removes NUL, carriage returns and outer white space from every query and form value. */
  static void clean(RoutingContext context) {
    for (MultiMap values : List.of(context.queryParams(), context.request().formAttributes())) {
      for (String name : List.copyOf(values.names())) {
        String value = Text.clean(values.get(name)).replace("\r\n", "\n");
        values.remove(name);
        if (!value.isBlank()) {
          values.add(name, UNSTRIPPED.contains(name) ? value : value.strip());
        }
      }
    }
    context.next();
  }

  public static @Nullable UUID uuid(@Nullable String value, String name) {
    return value == null ? null : RequestParameters.requiredUuid(value, name);
  }

  public static @Nullable Double number(@Nullable String value, String name) {
    Check.that(
        value == null || value.matches("\\d{1,12}(\\.\\d{1,12})?"), name, "must be a number");
    return value == null ? null : Double.valueOf(value);
  }

  public static Stubref stubref(@Nullable String value) {
    try {
      return Stubref.of(Check.required(value, "stubref"));
    } catch (IllegalArgumentException e) {
      throw RequestException.invalid("stubref", String.valueOf(e.getMessage()));
    }
  }
}
