package dev.switchboard.provider.email.smtp;

import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.Text;
import dev.switchboard.provider.email.ThreadHead;
import jakarta.mail.AuthenticationFailedException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPSenderFailedException;

/** Classifies a failed SMTP session: a 4xx reply is transient, and a 5xx reply is permanent. */
final class SmtpErrors {
  private static final int SERVICE_CLOSING = 421;
  private static final int AUTHENTICATION_REQUIRED = 530;

  private SmtpErrors() {}

  static SendOutcome outcome(Exception failure, SmtpServer.Connection connection) {
    if (failure instanceof AuthenticationFailedException) {
      return signInFailed(connection.getLastReturnCode());
    }
    List<Throwable> causes = causesOf(failure);
    Optional<Throwable> reply =
        causes.stream()
            .filter(cause -> code(cause) >= 400)
            .max(Comparator.comparingInt(SmtpErrors::code));
    if (reply.isPresent()) {
      return refused(reply.get());
    }
    String reason = messageOf(causes.get(causes.size() - 1), 500);
    ProviderError error =
        new ProviderError(null, "The mail server could not be used: " + reason, null);
    if (connection.dataSent) {
      return new SendOutcome.Unknown(
          new ProviderError(null, "The mail server did not answer the end of the mail.", reason));
    }
    boolean misconfigured =
        connection.getLastReturnCode() >= 500
            || reason.contains("STARTTLS is required")
            || reason.contains("No authentication mechanisms")
            || reason.matches(".*no access token: HTTP 40[013].*")
            || causes.stream().anyMatch(GeneralSecurityException.class::isInstance);
    return misconfigured ? new SendOutcome.Stopped(error) : pauseProfile(error);
  }

  /** Returns the recipients that the server refused. */
  static Set<String> refusedAddresses(Exception failure) {
    return causesOf(failure).stream()
        .filter(SMTPAddressFailedException.class::isInstance)
        .map(cause -> ((SMTPAddressFailedException) cause).getAddress().getAddress())
        .collect(Collectors.toSet());
  }

  /** The server's own text is left out, because it may repeat the password. */
  private static SendOutcome signInFailed(int code) {
    if (code <= 0) {
      return pauseProfile(
          new ProviderError(
              null, "The connection to the mail server broke during the sign-in.", null));
    }
    ProviderError error =
        new ProviderError(
            code,
            "The mail server refused the sign-in.",
            "Check smtp.username and the password or oauth2.");
    return code / 100 == 4 ? pauseProfile(error) : new SendOutcome.Stopped(error);
  }

  private static SendOutcome pauseProfile(ProviderError error) {
    return new SendOutcome.Retry(SendOutcome.Cause.PROFILE, Duration.ZERO, error);
  }

  private static List<Throwable> causesOf(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(200).toList();
  }

  private static String messageOf(Throwable failure, int limit) {
    return Text.cut(ThreadHead.oneLine(Text.clean(String.valueOf(failure.getMessage()))), limit);
  }

  private static SendOutcome refused(Throwable reply) {
    int code = code(reply);
    String details =
        reply instanceof SMTPAddressFailedException address
            ? "It refused " + address.getAddress().getAddress() + "."
            : null;
    ProviderError error = new ProviderError(code, messageOf(reply, 1_000), details);
    if (code < 500) {
      return new SendOutcome.Retry(
          code == SERVICE_CLOSING ? SendOutcome.Cause.PROFILE : SendOutcome.Cause.RECIPIENT,
          Duration.ZERO,
          error);
    }
    return code == AUTHENTICATION_REQUIRED
        ? new SendOutcome.Stopped(error)
        : new SendOutcome.Failed(error);
  }

  private static int code(Throwable cause) {
    if (cause instanceof SMTPAddressFailedException address) {
      return address.getReturnCode();
    }
    if (cause instanceof SMTPSenderFailedException sender) {
      return sender.getReturnCode();
    }
    return cause instanceof SMTPSendFailedException mail ? mail.getReturnCode() : 0;
  }
}
