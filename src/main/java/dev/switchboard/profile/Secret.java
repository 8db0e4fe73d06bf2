package dev.switchboard.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A provider's secret. It shows as stars in logs and in JSON. */
public final class Secret {
  private final String value;

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public Secret(String value) {
    if (value.isBlank()) {
      throw new IllegalArgumentException("must not be empty; null clears it");
    }
    this.value = value;
  }

  public String reveal() {
    return value;
  }

  /** Compares in constant time. */
  public boolean matches(@Nullable String offered) {
    return offered != null && MessageDigest.isEqual(offered.getBytes(UTF_8), value.getBytes(UTF_8));
  }

  @JsonValue
  @Override
  public String toString() {
    return "***";
  }

  /** Returns this secret and, during a rotation, the one that is to replace it. */
  public List<Secret> andNext(@Nullable Secret next) {
    return next == null ? List.of(this) : List.of(this, next);
  }
}
