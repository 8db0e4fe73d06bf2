package dev.switchboard.platform.api;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import dev.switchboard.platform.error.RequestException;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import jakarta.validation.Validation;
import jakarta.validation.Validator;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Runs Bean Validation on a request record, and reports an invalid field by its JSON name. */
public final class Constraints {
  private static final Validator VALIDATOR =
      Validation.buildDefaultValidatorFactory().getValidator();

  /**
   * The validator reports in no fixed order, but the same request must always get the same error.
   * Inner records come first, and a record's fields come in the order of their declaration.
   */
  private static final Comparator<Violation> REPORTING_ORDER =
      Comparator.comparingInt((Violation violation) -> -violation.depth())
          .thenComparingInt(Violation::position)
          .thenComparing(Violation::field)
          .thenComparing(violation -> !violation.message().startsWith("is required"))
          .thenComparing(Violation::message);

  private record Violation(String field, String message, int depth, int position) {}

  private Constraints() {}

  public static <T> T check(T request) {
    Optional<Violation> first =
        VALIDATOR.validate(request).stream().map(Constraints::describe).min(REPORTING_ORDER);
    if (first.isPresent()) {
      throw RequestException.invalid(first.get().field(), first.get().message());
    }
    return request;
  }

  private static Violation describe(ConstraintViolation<?> violation) {
    StringBuilder field = new StringBuilder();
    List<String> properties = new ArrayList<>();
    for (Path.Node node : violation.getPropertyPath()) {
      if (node.getIndex() != null) {
        field.append('[').append(node.getIndex()).append(']');
      } else if (node.getKey() != null && !"<map key>".equals(node.getName())) {
        field.append('.').append(node.getKey());
      }
      if (node.getKind() == ElementKind.PROPERTY) {
        properties.add(node.getName());
        field.append('.').append(SnakeCaseStrategy.INSTANCE.translate(node.getName()));
      }
    }
    if (properties.isEmpty()) {
      return new Violation("body", violation.getMessage(), 0, 0);
    }
    int position =
        Arrays.stream(violation.getLeafBean().getClass().getDeclaredFields())
            .map(Field::getName)
            .toList()
            .indexOf(properties.get(properties.size() - 1));
    return new Violation(field.substring(1), violation.getMessage(), properties.size(), position);
  }
}
