package dev.switchboard.provider.whatsapp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.Fault;
import dev.switchboard.message.ProviderError;
import dev.switchboard.platform.http.SendResult;
import org.jspecify.annotations.Nullable;

/** Reads Meta's errors. Their code, and not their HTTP status, says whose fault they are. */
public final class MetaErrors {
  /** With code 100, it says that the token cannot reach the profile's {@code phone_number_id}. */
  private static final int NO_SUCH_OBJECT = 33;

  private MetaErrors() {}

  /** The table in docs/send-errors.md gives the meaning and the source of each row. */
  public static Fault faultOf(int code) {
    return switch (code) {
      case 1, 131000 -> Fault.MESSAGE_FOR_NOW;
      case 130472, 130497, 131021, 131026, 131030, 131049, 131050 -> Fault.RECIPIENT;
      case 131056 -> Fault.RECIPIENT_FOR_NOW;
      case 131047 -> Fault.WINDOW;
      case 4, 80007, 130429 -> Fault.RATE;
      case 0, 3, 10, 190, 131005 -> Fault.ACCOUNT;
      case 33, 368, 131031, 131037, 131042, 131045, 131048, 131064, 133010 -> Fault.ACCOUNT;
      case 2, 131016, 131057, 133004 -> Fault.PROVIDER;
      default -> code >= 200 && code <= 299 ? Fault.ACCOUNT : Fault.MESSAGE;
    };
  }

  public static Fault faultOf(SendResult.Answered answer) {
    JsonNode error = answer.body().path("error");
    Integer code = errorOf(answer).code();
    if (code == null) {
      return Fault.ofBareStatus(answer.status());
    }
    if (code == 100 && error.path("error_subcode").asInt() == NO_SUCH_OBJECT) {
      return Fault.ACCOUNT;
    }
    Fault fault = faultOf(code);
    if (answer.status() == 429 && fault != Fault.RECIPIENT_FOR_NOW) {
      return Fault.RATE;
    }
    // A gateway that answers in JSON may repeat its HTTP status as the code.
    return code == answer.status() ? Fault.ofBareStatus(code) : fault;
  }

  public static ProviderError errorOf(SendResult.Answered answer) {
    ProviderError given = read(answer.body().path("error"));
    if (given == null || given.title() == null) {
      String title = "Meta answered HTTP " + answer.status() + ".";
      given = new ProviderError(given == null ? null : given.code(), title, null);
    }
    return explained(given);
  }

  /** Meta asks for a day's wait after 131049, and for no retry after 131050. */
  public static boolean forbidsAnotherTemplate(ProviderError error) {
    return error.code() != null && (error.code() == 131049 || error.code() == 131050);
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
        error.path("code").asInt(-1) >= 0 ? Integer.valueOf(error.path("code").asInt()) : null,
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
