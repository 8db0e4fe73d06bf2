package dev.switchboard.provider.email.smtp;

import static java.util.Objects.requireNonNull;

import dev.switchboard.channel.send.Fault;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.URLName;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A connection that records the server's refusals as they arrive. Angus Mail sends RSET before it
 * reports one, and loses the refusal if the server has closed the connection by then.
 */
final class SmtpConnection extends SMTPTransport {
  private static final Logger LOG = Logger.getLogger(SmtpConnection.class);

  private final List<SmtpReply> refusals = new ArrayList<>();
  private List<String> recipients = List.of();
  private int recipientsAnswered;
  private SmtpReply.@Nullable Step step;
  private boolean dataSent;
  volatile long idleSince;

  SmtpConnection(Session session) {
    super(session, new URLName("smtp", null, -1, null, null, null));
  }

  /**
   * Submits a mail to the recipients that the server takes, and returns those that it has put off.
   *
   * @param required the recipient without whom nobody gets the mail, if there is one
   */
  List<String> submit(MimeMessage mime, List<String> all, @Nullable String required)
      throws MessagingException {
    List<String> deferred = new ArrayList<>();
    recipients = all;
    dataSent = false;
    while (true) {
      refusals.clear();
      recipientsAnswered = 0;
      try {
        sendMessage(mime, InternetAddress.parse(String.join(",", recipients)));
        return deferred;
      } catch (MessagingException e) {
        List<String> taken = new ArrayList<>(recipients);
        refusals.forEach(refusal -> taken.remove(refusal.recipient()));
        if (refusals.isEmpty()
            || !refusals.stream().allMatch(SmtpReply::concernsOnlyItsRecipient)
            || taken.isEmpty()
            || (required != null && !taken.contains(required))) {
          keepDecisive(required);
          throw e;
        }
        for (SmtpReply refusal : refusals) {
          if (refusal.fault() == Fault.RECIPIENT_FOR_NOW) {
            deferred.add(requireNonNull(refusal.recipient()));
          } else {
            LOG.warnf(
                "The mail server refused a cc or bcc with %d. The others get the mail.",
                refusal.code());
          }
        }
        recipients = taken;
      } finally {
        step = null;
      }
    }
  }

  /** Returns the refusal that decides the outcome of the submission that has just failed. */
  Optional<SmtpReply> decisiveRefusal() {
    return refusals.stream().findFirst();
  }

  /** Returns true if the end of the mail was sent, after which the server may have accepted it. */
  boolean hasSentData() {
    return dataSent;
  }

  /**
   * The required recipient's refusal decides, unless another concerns the whole mail or account.
   */
  private void keepDecisive(@Nullable String required) {
    refusals.sort(
        Comparator.comparing(SmtpReply::concernsOnlyItsRecipient)
            .thenComparing(refusal -> !Objects.equals(refusal.recipient(), required))
            .thenComparing(SmtpReply::code));
  }

  @Override
  protected void mailFrom() throws MessagingException {
    step = SmtpReply.Step.SENDER;
    super.mailFrom();
  }

  @Override
  protected void rcptTo() throws MessagingException {
    step = SmtpReply.Step.RECIPIENT;
    super.rcptTo();
  }

  @Override
  protected OutputStream data() throws MessagingException {
    step = SmtpReply.Step.CONTENT;
    return super.data();
  }

  @Override
  protected void finishData() throws IOException, MessagingException {
    dataSent = true;
    super.finishData();
  }

  @Override
  protected void sendCommand(String command) throws MessagingException {
    if (command.equals("RSET")) {
      step = null;
    }
    super.sendCommand(command);
  }

  @Override
  protected int readServerResponse() throws MessagingException {
    int code = super.readServerResponse();
    SmtpReply.Step current = step;
    if (current != null) {
      String recipient =
          current == SmtpReply.Step.RECIPIENT && recipientsAnswered < recipients.size()
              ? recipients.get(recipientsAnswered++)
              : null;
      if (code >= 400) {
        String text = SmtpErrors.oneLine(getLastServerResponse(), 1_000);
        refusals.add(new SmtpReply(current, code, text, recipient));
      }
    }
    return code;
  }
}
