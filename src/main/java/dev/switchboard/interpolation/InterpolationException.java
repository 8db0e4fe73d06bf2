package dev.switchboard.interpolation;

import dev.switchboard.platform.error.RequestException;

/** A template that does not compile, fails on its data, or passes a limit. */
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

  /** As the 400 for a request whose member of this name held the templates. */
  public RequestException problem(String member) {
    return RequestException.invalid(under(member).field, "cannot be interpolated: " + reason);
  }

  /** The same fault, seen from the object or array that holds the field. */
  public InterpolationException under(String parent) {
    String joint = field.isEmpty() || field.startsWith("[") ? "" : ".";
    return new InterpolationException(parent + joint + field, reason);
  }
}
