package dev.switchboard.provider.telegram.send;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.channel.send.Fault;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.Text;
import dev.switchboard.platform.http.SendResult;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.time.Duration;

/** Reads the Bot API's errors, whose codes are HTTP statuses. */
final class TelegramErrors {
  private TelegramErrors() {}

  /** The table in docs/send-errors.md gives the meaning and the source of each row. */
  static Fault faultOf(SendResult.Answered answer) {
    if (!answer.body().path("error_code").isInt()) {
      return Fault.ofBareStatus(answer.status());
    }
    int code = answer.body().path("error_code").intValue();
    return switch (code) {
      case 401, 404, 421 -> Fault.ACCOUNT;
      case 403 -> Fault.RECIPIENT;
      case 408 -> Fault.MESSAGE_FOR_NOW;
      case 429 -> Fault.RECIPIENT_FOR_NOW;
      case 503 -> Fault.PROVIDER;
      default -> code >= 500 ? Fault.UNKNOWN : isAboutBot(answer) ? Fault.ACCOUNT : Fault.MESSAGE;
    };
  }

  static SendOutcome outcome(Fault fault, SendResult.Answered answer) {
    JsonNode body = answer.body();
    int code = body.path("error_code").asInt(answer.status());
    String title =
        requireNonNullElse(
            UntrustedJsonReader.text(body, "description"), "Telegram answered HTTP " + code + ".");
    long asked =
        body.path("parameters").path("retry_after").asLong(answer.retryAfter().toSeconds());
    return fault.outcome(
        new ProviderError(code, Text.cut(title, 1_000), null),
        Duration.ofSeconds(Math.max(0, Math.min(asked, Duration.ofDays(1).toSeconds()))));
  }

  private static boolean isAboutBot(SendResult.Answered answer) {
    return answer.body().path("description").asText().equals("Logged out");
  }
}
