package dev.switchboard.platform.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.exc.ValueInstantiationException;
import dev.switchboard.message.Text;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Turns JSON into a validated record. Each error names the invalid field, but never quotes its
 * value, which may be a secret.
 */
public final class JsonBinder {
  private JsonBinder() {}

  public static <T> T bind(JsonNode body, Class<T> type) {
    if (!body.isObject()) {
      throw RequestException.invalid("The body must be a JSON object.");
    }
    try {
      return Constraints.check(Json.MAPPER.treeToValue(body, type));
    } catch (UnrecognizedPropertyException e) {
      String known =
          e.getKnownPropertyIds().stream()
              .map(String::valueOf)
              .sorted()
              .collect(Collectors.joining(", "));
      throw RequestException.invalid(
          Text.cut(field(e), 200), "is not a known field; the fields here are " + known);
    } catch (ValueInstantiationException e) {
      throw refusedByConstructor(e);
    } catch (MismatchedInputException e) {
      throw RequestException.invalid(field(e), "must be " + describe(e.getTargetType()));
    } catch (JsonMappingException e) {
      throw RequestException.invalid(field(e), "is out of range or of the wrong type");
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * A record's constructor checks the rules that span fields, and throws a {@link
   * RequestException}. A type that wraps one value does not know its field, and throws an
   * IllegalArgumentException.
   */
  private static RequestException refusedByConstructor(ValueInstantiationException e) {
    if (e.getCause() instanceof RequestException refusal) {
      return e.getPath().isEmpty() ? refusal : refusal.withField(field(e) + "." + refusal.field());
    }
    return RequestException.invalid(
        field(e),
        e.getCause() instanceof IllegalArgumentException complaint
            ? String.valueOf(complaint.getMessage())
            : "is not valid");
  }

  private static String field(JsonMappingException e) {
    StringBuilder path = new StringBuilder();
    for (JsonMappingException.Reference step : e.getPath()) {
      String name = step.getFieldName();
      path.append(name == null ? "[" + step.getIndex() + "]" : "." + name);
    }
    return path.toString().replaceFirst("^\\.", "");
  }

  private static String describe(@Nullable Class<?> type) {
    if (type == null) {
      return "of another type";
    }
    if (type == boolean.class || type == Boolean.class) {
      return "true or false";
    }
    if (type == int.class || type == long.class || type == Integer.class || type == Long.class) {
      return "a whole number";
    }
    if (type.isPrimitive() || Number.class.isAssignableFrom(type)) {
      return "a number";
    }
    if (type.isEnum()) {
      return "one of " + Json.write(type.getEnumConstants());
    }
    if (type == Instant.class) {
      return "an ISO 8601 time, such as 2026-12-21T10:00:00Z";
    }
    if (Collection.class.isAssignableFrom(type)) {
      return "a list";
    }
    return Map.class.isAssignableFrom(type)
            || (type.isRecord() && type.getRecordComponents().length > 1)
        ? "an object"
        : "a string";
  }
}
