package dev.switchboard.platform.json;

/** Says why some JSON cannot be read, without quoting it. */
public final class UnreadableJson extends Exception {
  public UnreadableJson(String reason) {
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
