package dev.switchboard.inbound.intake;

import dev.switchboard.conversation.Conversation;
import dev.switchboard.message.DeliveryStatus;
import dev.switchboard.message.ProfileId;
import dev.switchboard.platform.json.RawJson;
import org.jspecify.annotations.Nullable;

/** A status that the sending side publishes, with the stub that sent the message if it is ours. */
public record NotificationStatusEvent(
    ProfileId profile,
    Conversation conversation,
    @Nullable String stubref,
    DeliveryStatus status,
    RawJson data) {}
