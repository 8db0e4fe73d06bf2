package dev.switchboard.platform.api;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import dev.switchboard.platform.error.RequestException;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import jakarta.validation.Validation;
import jakarta.validation.Validator;
import java.util.Comparator;
import java.util.Objects;

/** Runs Bean Validation on a request record, and names the faulty field as the JSON names it. */
public final class Constraints {
  private static final Validator VALIDATOR =
      Validation.buildDefaultValidatorFactory().getValidator();

  /** The validator reports in no fixed order, and the same request must get the same error. */
  private static final Comparator<ConstraintViolation<?>> MISSING_FIELDS_FIRST =
      Comparator.<ConstraintViolation<?>, Boolean>comparing(
              fault -> !fault.getMessage().equals("is required"))
          .thenComparing(fault -> field(fault.getPropertyPath()))
          .thenComparing(ConstraintViolation::getMessage);

  private Constraints() {}

  public static <T> T check(T request) {
    VALIDATOR.validate(request).stream()
        .min(MISSING_FIELDS_FIRST)
        .ifPresent(
            fault -> {
              throw RequestException.invalid(field(fault.getPropertyPath()), fault.getMessage());
            });
    return request;
  }

  private static String field(Path path) {
    StringBuilder field = new StringBuilder();
    for (Path.Node node : path) {
      if (node.isInIterable()) {
        field.append(
            node.getIndex() == null
                ? "." + Objects.toString(node.getKey(), "")
                : "[" + node.getIndex() + "]");
      }
      if (node.getKind() == ElementKind.PROPERTY) {
        field.append('.').append(SnakeCaseStrategy.INSTANCE.translate(node.getName()));
      }
    }
    return field.isEmpty() ? "body" : field.substring(1);
  }
}
