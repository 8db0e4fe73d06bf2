package dev.switchboard.outbound.queue;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.inbound.intake.NotificationStatusEvent;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.MessageRef;
import dev.switchboard.message.ProviderError;
import dev.switchboard.message.StatusReport;
import dev.switchboard.platform.json.RawJson;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Statuses that name only an id, and come while a call of their conversation has not told its own.
 * They are kept with that call's notification until it is clear whose they are.
 */
public final class EarlyReports {
  private static final int MOST = 20;
  private static final int LONGEST_DATA = 8_192;

  record Kept(String value, String messageId, @Nullable ProviderError error, String data) {}

  private EarlyReports() {}

  /** Gives the notification that keeps it, if there is a call that it could be about. */
  public static Optional<Notification> keep(
      NotificationUnitOfWork ledger, Conversation conversation, StatusReport report, RawJson data) {
    MessageRef message = report.message();
    if (message == null || data.text().length() > LONGEST_DATA) {
      return Optional.empty();
    }
    Optional<Notification> calling =
        ledger
            .of(
                conversation,
                one ->
                    one.isCalling()
                        && one.terms.messageId() == null
                        && one.progress.early.size() < MOST)
            .stream()
            .findFirst();
    calling.ifPresent(
        notification -> {
          notification.progress.early.add(
              new Kept(report.value(), message.id(), report.error(), data.text()));
          ledger.touch(notification);
        });
    return calling;
  }

  /** Once the call has ended: its own are applied, and the others published as strangers'. */
  static void release(
      NotificationUnitOfWork ledger,
      Conversation conversation,
      Notification notification,
      Consumer<StatusReport> apply) {
    List<Kept> kept = List.copyOf(notification.progress.early);
    notification.progress.early.clear();
    for (Kept one : kept) {
      ledger.touch(notification);
      MessageRef message =
          ledger.senders.addressing(notification.terms.channel()).messageRef(one.messageId());
      if (ledger
          .sent(conversation, message)
          .filter(sent -> sent.notificationId().equals(notification.id))
          .isPresent()) {
        apply.accept(new StatusReport(one.value(), message, null, one.error()));
      } else {
        ledger.publish(
            new NotificationStatusEvent(
                notification.terms.profileId(),
                conversation,
                null,
                new DeliveryStatus(one.value(), one.messageId(), null, one.error()),
                new RawJson(one.data())));
      }
    }
  }
}
