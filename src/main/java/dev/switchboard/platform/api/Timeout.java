package dev.switchboard.platform.api;

import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** If the number is given, it is a timeout in this unit, which {@link Timeouts#of} can convert. */
@Target(ElementType.FIELD)
@Retention(RetentionPolicy.RUNTIME)
@Constraint(validatedBy = Timeout.Validator.class)
public @interface Timeout {
  ChronoUnit value();

  String message() default "must be above 0 and at most 100 years";

  Class<?>[] groups() default {};

  Class<? extends Payload>[] payload() default {};

  final class Validator implements ConstraintValidator<Timeout, Number> {
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private ChronoUnit unit = ChronoUnit.SECONDS;

    @Override
    public void initialize(Timeout constraint) {
      unit = constraint.value();
    }

    @Override
    public boolean isValid(@Nullable Number amount, ConstraintValidatorContext context) {
      return amount == null
          || (amount.doubleValue() > 0 && Timeouts.of(amount, unit).compareTo(LONGEST) <= 0);
    }
  }
}
