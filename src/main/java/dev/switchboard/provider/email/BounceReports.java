package dev.switchboard.provider.email;

import dev.switchboard.message.ProviderError;
import dev.switchboard.message.StatusReport;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.Json;
import dev.switchboard.provider.email.automatic.Bounce;
import dev.switchboard.provider.email.automatic.BouncedRecipients;
import dev.switchboard.provider.email.mime.Mail;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a bounce into a report for the send queue. */
final class BounceReports {
  /** These two fields of an {@code OutgoingMail}, as the queue stores it. */
  record Copies(List<String> cc, List<String> bcc) {}

  private BounceReports() {}

  /** Returns null if the bounce reports a delay or success, or does not name the original mail. */
  static @Nullable StatusReport failure(Mail mail, Bounce bounce) throws IOException {
    if (!bounce.isFailure() || bounce.originalMessageId() == null) {
      return null;
    }
    BouncedRecipients recipients = BouncedRecipients.of(mail, bounce);
    return new StatusReport(
        "failed",
        ThreadIds.ref(bounce.originalMessageId()),
        null,
        errorOf(bounce),
        (to, sent) -> recipients.failureOf(to, copiesOf(sent)).map(BounceReports::errorOf));
  }

  private static List<String> copiesOf(String sent) {
    Copies copies = Json.read(sent, Copies.class);
    return Stream.concat(copies.cc().stream(), copies.bcc().stream()).toList();
  }

  private static ProviderError errorOf(Bounce bounce) {
    String title =
        "The mail"
            + (bounce.recipient() == null ? "" : " to " + bounce.recipient())
            + " bounced"
            + (bounce.status() == null ? "." : " with status " + bounce.status() + ".");
    return new ProviderError(
        null,
        Text.clean(title),
        bounce.diagnostic() == null ? null : Text.clean(bounce.diagnostic()));
  }
}
