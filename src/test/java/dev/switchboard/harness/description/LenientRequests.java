package dev.switchboard.harness.description;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a test method that deliberately sends a request which the node accepts but the description
 * does not offer, such as an enum in upper case. Answers and records are still checked.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface LenientRequests {}
