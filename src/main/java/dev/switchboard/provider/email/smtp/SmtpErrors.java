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

/** What a failed SMTP dialogue means for its mail: 4xx is for now, and 5xx is for good. */
final class SmtpErrors {
  private static final int CLOSING = 421;
  private static final int SIGN_IN_FIRST = 530;

  private SmtpErrors() {}

  static SendOutcome outcome(Exception failure, SmtpServer.Connection connection) {
    List<Throwable> chain =
        Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
            .limit(200)
            .toList();
    if (failure instanceof AuthenticationFailedException) {
      // Its words are not repeated, since a server may echo what it was sent.
      int code = connection.getLastReturnCode();
      ProviderError error =
          new ProviderError(
              code > 0 ? code : null,
              "The mail server refused the sign-in.",
              "Check smtp.username and the password or oauth2.");
      if (code <= 0) {
        return new SendOutcome.Retry(
            SendOutcome.Cause.PROFILE,
            Duration.ZERO,
            new ProviderError(
                null, "The connection to the mail server broke during the sign-in.", null));
      }
      return code / 100 == 4
          ? new SendOutcome.Retry(SendOutcome.Cause.PROFILE, Duration.ZERO, error)
          : new SendOutcome.Stopped(error);
    }
    Optional<Throwable> reply =
        chain.stream()
            .filter(cause -> code(cause) >= 400)
            .max(Comparator.comparingInt(SmtpErrors::code));
    if (reply.isPresent()) {
      return refused(reply.get());
    }
    String words =
        Text.cut(
            ThreadHead.oneLine(
                Text.clean(String.valueOf(chain.get(chain.size() - 1).getMessage()))),
            500);
    ProviderError error =
        new ProviderError(null, "The mail server could not be used: " + words, null);
    if (connection.handedOver) {
      return new SendOutcome.Unknown(
          new ProviderError(null, "The mail server did not answer the end of the mail.", words));
    }
    boolean misconfigured =
        connection.getLastReturnCode() >= 500
            || words.contains("STARTTLS is required")
            || words.contains("No authentication mechanisms")
            || words.matches(".*no access token: HTTP 40[013].*")
            || chain.stream().anyMatch(GeneralSecurityException.class::isInstance);
    return misconfigured
        ? new SendOutcome.Stopped(error)
        : new SendOutcome.Retry(SendOutcome.Cause.PROFILE, Duration.ZERO, error);
  }

  /** The addresses that the server would not take. */
  static Set<String> refusedAddresses(Exception failure) {
    return Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(200)
        .filter(SMTPAddressFailedException.class::isInstance)
        .map(cause -> ((SMTPAddressFailedException) cause).getAddress().getAddress())
        .collect(Collectors.toSet());
  }

  private static SendOutcome refused(Throwable reply) {
    int code = code(reply);
    String whom =
        reply instanceof SMTPAddressFailedException address
            ? "It refused " + address.getAddress().getAddress() + "."
            : null;
    ProviderError error =
        new ProviderError(
            code,
            Text.cut(ThreadHead.oneLine(Text.clean(String.valueOf(reply.getMessage()))), 1_000),
            whom);
    if (code < 500) {
      return new SendOutcome.Retry(
          code == CLOSING ? SendOutcome.Cause.PROFILE : SendOutcome.Cause.RECIPIENT,
          Duration.ZERO,
          error);
    }
    return code == SIGN_IN_FIRST ? new SendOutcome.Stopped(error) : new SendOutcome.Failed(error);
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
