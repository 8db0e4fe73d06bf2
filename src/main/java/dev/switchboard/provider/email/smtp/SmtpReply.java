package dev.switchboard.provider.email.smtp;

import dev.switchboard.channel.send.Fault;
import dev.switchboard.channel.send.SendOutcome;
import dev.switchboard.message.ProviderError;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A mail server's refusal of one step of a submission.
 *
 * @param recipient the address that was refused, at the step {@code RECIPIENT}
 */
record SmtpReply(Step step, int code, String text, @Nullable String recipient) {
  /** The first row that fits decides. The table in docs/send-errors.md gives their sources. */
  private static final List<Row> TABLE =
      List.of(
          new Row(Fault.ACCOUNT, "(530|534|535|538)\\b"),
          new Row(Fault.ACCOUNT, "5\\d\\d.5\\.(4\\.5|2\\.25[1-5]|7\\.60|1\\.8)(?!\\d)"),
          new Row(Fault.ACCOUNT, ".*(SubmissionQuotaExceeded|SendAsDenied)"),
          new Row(Fault.ACCOUNT, "554.5\\.2\\.2(?!\\d)", Step.SENDER, Step.CONTENT),
          new Row(
              Fault.ACCOUNT, "5.*(Sender address rejected|Client host rejected|Sending paused)"),
          new Row(Fault.MESSAGE, "552\\b", Step.SENDER, Step.CONTENT),
          new Row(Fault.ACCOUNT, ".*\\bsending (quota|limit)\\b"),
          new Row(
              Fault.ACCOUNT,
              ".*\\b(daily|hourly)( \\w+){0,2} (quota|limit)\\b",
              Step.SENDER,
              Step.CONTENT),
          new Row(Fault.RATE, "432\\b|454.Throttling"),
          new Row(Fault.PROVIDER, "421\\b"),
          new Row(Fault.ACCOUNT, "5", Step.SENDER),
          new Row(Fault.PROVIDER, "4", Step.SENDER),
          new Row(Fault.RECIPIENT_FOR_NOW, "4"),
          new Row(Fault.RECIPIENT, "5", Step.RECIPIENT));

  private static final Pattern RELAY_DENIAL =
      Pattern.compile(
          "5.*(relay(ing)?( access)? (denied|not (allowed|permitted)|prohibited)|(unable|not"
              + " permitted) to relay)",
          Pattern.CASE_INSENSITIVE);

  enum Step {
    SENDER,
    RECIPIENT,
    CONTENT
  }

  /** A pattern for the start of a reply, at these steps or, if none is named, at any. */
  private record Row(Fault fault, Pattern start, List<Step> steps) {
    Row(Fault fault, String start, Step... steps) {
      this(fault, Pattern.compile(start, Pattern.CASE_INSENSITIVE), List.of(steps));
    }
  }

  Fault fault() {
    return TABLE.stream()
        .filter(row -> row.steps().isEmpty() || row.steps().contains(step))
        .filter(row -> row.start().matcher(text).lookingAt())
        .map(Row::fault)
        .findFirst()
        .orElse(Fault.MESSAGE);
  }

  /** Returns true if the reply says nothing about the mail's other recipients. */
  boolean concernsOnlyItsRecipient() {
    return recipient != null && (fault() == Fault.RECIPIENT || fault() == Fault.RECIPIENT_FOR_NOW);
  }

  /** Either the account may not relay, or the server does not serve this recipient's domain. */
  boolean deniesRelaying() {
    return RELAY_DENIAL.matcher(text).lookingAt();
  }

  SendOutcome outcome() {
    return outcome(fault());
  }

  SendOutcome outcome(Fault fault) {
    String details = recipient == null ? null : "It refused " + recipient + ".";
    return fault.outcome(new ProviderError(code, text, details));
  }
}
