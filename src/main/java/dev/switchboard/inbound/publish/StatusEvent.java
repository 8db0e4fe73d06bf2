package dev.switchboard.inbound.publish;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.platform.json.RawJson;
import org.jspecify.annotations.Nullable;

/** A delivery status to publish. The stubref names the stub that sent the message, if any. */
public record StatusEvent(
    Conversation conversation, @Nullable String stubref, DeliveryStatus status, RawJson data) {
  public StatusEvent withData(RawJson other) {
    return new StatusEvent(conversation, stubref, status, other);
  }
}
