package dev.switchboard.platform.api;

import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.jspecify.annotations.Nullable;

/** If the text is given, it must name a language, with or without a region. */
@Target({ElementType.FIELD, ElementType.TYPE_USE})
@Retention(RetentionPolicy.RUNTIME)
@Constraint(validatedBy = LanguageCode.Validator.class)
public @interface LanguageCode {
  String MESSAGE = "must be a code such as en_US";

  String message() default MESSAGE;

  Class<?>[] groups() default {};

  Class<? extends Payload>[] payload() default {};

  final class Validator implements ConstraintValidator<LanguageCode, String> {
    public static boolean accepts(@Nullable String code) {
      return code == null || code.matches("[A-Za-z]{2,3}([_-][A-Za-z]{2,4})?");
    }

    @Override
    public boolean isValid(@Nullable String code, ConstraintValidatorContext context) {
      return accepts(code);
    }
  }
}
