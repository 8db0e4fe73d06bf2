package dev.switchboard.interpolation;

import dev.switchboard.platform.error.RequestException;

/** Reports a template that does not compile, fails on its data, or exceeds a limit. */
public final class InterpolationException extends RuntimeException {
  private final String field;
  private final String reason;

  InterpolationException(String reason) {
    this("", reason);
  }

  private InterpolationException(String field, String reason) {
    super(field.isEmpty() ? reason : field + ": " + reason, null, false, false);
    this.field = field;
    this.reason = reason;
  }

  /** Converts this to a validation error of the request member that contained the template. */
  public RequestException asRefusal(String member) {
    return RequestException.invalid(prependPath(member).field, "cannot be interpolated: " + reason);
  }

  /** Returns the same error, with the parent's name or index put before the field's path. */
  public InterpolationException prependPath(String parent) {
    String separator = field.isEmpty() || field.startsWith("[") ? "" : ".";
    return new InterpolationException(parent + separator + field, reason);
  }
}
