package dev.switchboard.provider.whatsapp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.http.SendResult;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads Meta's errors. Their code, and not their HTTP status, says whether to retry. */
public final class MetaErrors {
  private static final int NEEDS_TEMPLATE = 131047;

  private static final int RECIPIENT_RATE_LIMIT = 131056;
  private static final Set<Integer> PROFILE_RATE_LIMITS = Set.of(4, 80007, 130429);
  private static final Set<Integer> TRANSIENT = Set.of(1, 2, 131000, 131016, 131057, 133004);
  private static final Set<Integer> CREDENTIALS = Set.of(0, 3, 10, 190, 131005);
  private static final Set<Integer> ACCOUNT =
      Set.of(33, 368, 130497, 131031, 131037, 131042, 131045, 131048, 133010);

  private MetaErrors() {}

  public static SendOutcome outcome(SendResult.Answered answer) {
    ProviderError given = read(answer.body().path("error"));
    if (given == null || given.title() == null) {
      String title = "Meta answered HTTP " + answer.status() + ".";
      given = new ProviderError(given == null ? null : given.code(), title, null);
    }
    ProviderError error = explained(given);
    if (answer.status() == 429 && !Objects.equals(error.code(), RECIPIENT_RATE_LIMIT)) {
      return new SendOutcome.Retry(SendOutcome.Cause.PROFILE, answer.retryAfter(), error);
    }
    return error.code() == null
        ? SendOutcome.ofBareStatus(answer.status(), answer.retryAfter(), error)
        : outcome(error, answer.retryAfter());
  }

  /** Classifies an error, which may come in the answer to a call or later in a status. */
  public static SendOutcome outcome(ProviderError error, Duration retryAfter) {
    int code = requireNonNullElse(error.code(), -1);
    if (code == RECIPIENT_RATE_LIMIT) {
      return new SendOutcome.Retry(SendOutcome.Cause.RECIPIENT, retryAfter, error);
    }
    if (PROFILE_RATE_LIMITS.contains(code)) {
      return new SendOutcome.Retry(SendOutcome.Cause.PROFILE, retryAfter, error);
    }
    if (TRANSIENT.contains(code)) {
      return new SendOutcome.Retry(SendOutcome.Cause.TRANSIENT, retryAfter, error);
    }
    if (CREDENTIALS.contains(code) || (code >= 200 && code <= 299) || ACCOUNT.contains(code)) {
      return new SendOutcome.Stopped(error);
    }
    return code == NEEDS_TEMPLATE
        ? new SendOutcome.WindowClosed(error)
        : new SendOutcome.Failed(error);
  }

  static @Nullable ProviderError first(JsonNode errors) {
    return read(errors.path(0));
  }

  private static @Nullable ProviderError read(JsonNode error) {
    if (!error.isObject()) {
      return null;
    }
    String details =
        FieldLimits.cut(
            error.has("error_data") ? error.path("error_data") : error,
            "details",
            FieldLimits.ERROR_TEXT);
    String title =
        FieldLimits.cut(error, error.has("title") ? "title" : "message", FieldLimits.ERROR_TEXT);
    return new ProviderError(
        error.hasNonNull("code") ? Integer.valueOf(error.path("code").asInt()) : null,
        title,
        details);
  }

  /** Adds advice to the errors for which Meta's own text does not say what to do. */
  static ProviderError explained(ProviderError error) {
    String hint =
        switch (requireNonNullElse(error.code(), -1)) {
          case 190 -> "Save a new access_token in the profile.";
          case 131030 ->
              "A test number writes only to the numbers on its list, in the form in which they are"
                  + " listed: try Mexico's without the 1 after 52 and Argentina's without the 9"
                  + " after 54. It refuses user ids.";
          case 132001 -> "Check the template's name and language, and that Meta has approved it.";
          default -> null;
        };
    return hint == null
        ? error
        : new ProviderError(
            error.code(),
            error.title(),
            error.details() == null ? hint : error.details() + " " + hint);
  }
}
