package dev.switchboard.provider.email.smtp;

import dev.switchboard.channel.send.Fault;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.Text;
import dev.switchboard.provider.email.ThreadHead;
import jakarta.mail.AuthenticationFailedException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Classifies a failed SMTP session. {@link SmtpReply} has the table for the server's refusals. */
final class SmtpErrors {
  private SmtpErrors() {}

  static SendOutcome outcome(Exception failure, SmtpConnection connection) {
    if (failure instanceof AuthenticationFailedException) {
      return signInFailed(connection.getLastReturnCode());
    }
    Optional<SmtpReply> refusal = connection.decisiveRefusal();
    if (refusal.isPresent()) {
      return refusal.get().outcome();
    }
    List<Throwable> causes =
        Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
            .limit(200)
            .toList();
    String reason = oneLine(causes.get(causes.size() - 1).getMessage(), 500);
    if (connection.hasSentData()) {
      return Fault.UNKNOWN.outcome(
          new ProviderError(null, "The mail server did not answer the end of the mail.", reason));
    }
    boolean misconfigured =
        connection.getLastReturnCode() >= 500
            || reason.contains("STARTTLS is required")
            || reason.contains("No authentication mechanisms")
            || reason.matches(".*no access token: HTTP 40[013].*")
            || causes.stream().anyMatch(GeneralSecurityException.class::isInstance);
    return (misconfigured ? Fault.ACCOUNT : Fault.PROVIDER)
        .outcome(new ProviderError(null, "The mail server could not be used: " + reason, null));
  }

  static String oneLine(@Nullable String text, int limit) {
    return Text.cut(ThreadHead.oneLine(Text.clean(String.valueOf(text))), limit);
  }

  /** The server's own text is left out, because it may repeat the password. */
  private static SendOutcome signInFailed(int code) {
    if (code <= 0) {
      return Fault.PROVIDER.outcome(
          new ProviderError(
              null, "The connection to the mail server broke during the sign-in.", null));
    }
    ProviderError error =
        new ProviderError(
            code,
            "The mail server refused the sign-in.",
            "Check smtp.username and the password or oauth2.");
    return (code / 100 == 4 ? Fault.PROVIDER : Fault.ACCOUNT).outcome(error);
  }
}
