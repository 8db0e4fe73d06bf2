package dev.switchboard.console.simulator;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.registry.Channels;
import dev.switchboard.channel.send.Sender;
import dev.switchboard.channel.simulation.ChannelSimulator;
import dev.switchboard.channel.simulation.StubMessage;
import dev.switchboard.console.profiles.ProfileCards;
import dev.switchboard.conversation.api.ConversationLookup;
import dev.switchboard.inbound.webhook.SandboxReceiver;
import dev.switchboard.message.ProfileId;
import dev.switchboard.message.Stubref;
import dev.switchboard.outbound.api.NotificationRequest;
import dev.switchboard.outbound.api.NotificationService;
import dev.switchboard.platform.error.RequestException;
import dev.switchboard.platform.json.Json;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds a sandbox's simulator and conversations, and sends notifications as a stub would. */
@Singleton
final class Simulator {
  private static final int STUBSESSION_HOURS = 24;
  private static final int NEXTREPLY_MINUTES = 60;

  private final ProfileCards profiles;
  private final Channels channels;
  private final NotificationService notifications;
  private final ConversationLookup conversations;

  /** The routing records that the stub sets, so that the customer's answers reach it. */
  record ReplyRouting(
      Stubref stub, boolean stubSession, boolean nextReply, @Nullable String specificReply) {}

  Simulator(
      ProfileCards profiles,
      Channels channels,
      NotificationService notifications,
      ConversationLookup conversations) {
    this.profiles = profiles;
    this.channels = channels;
    this.notifications = notifications;
    this.conversations = conversations;
  }

  /** Returns the simulator of the profile's channel, and refuses a profile that is no sandbox. */
  ChannelSimulator<?> of(ProfileId profile) {
    if (!profiles.sandboxes().contains(profile)) {
      throw profiles.exists(profile)
          ? SandboxReceiver.notASandbox()
          : RequestException.notFound("There is no such profile.");
    }
    return channels
        .simulator(profile.channel())
        .orElseThrow(() -> RequestException.notFound("The simulator does not know this channel."));
  }

  boolean hasThreads(ProfileId profile) {
    return channels.get(profile.channel()).hasThreads();
  }

  @Nullable UUID conversationWith(ProfileId profile, String peer) {
    UUID key = channels.get(profile.channel()).identifier(peer).keyIn(profile);
    return conversations.firstKnown(List.of(key));
  }

  /** Queues a notification, and returns the id of its conversation. */
  @Nullable UUID send(ProfileId profile, String to, StubMessage message, ReplyRouting routing) {
    ObjectNode fields = of(profile).platformFields(message);
    Sender<?> sender = channels.sender(profile.channel());
    fields.put(sender.profileField(), profile.name());
    ObjectNode platforms = Json.MAPPER.createObjectNode().set(sender.platform(), fields);
    ObjectNode session = fields.withObjectProperty("stubsession");
    session.put("specificreply_uuid", routing.specificReply());
    if (routing.stubSession()) {
      session.put("set_new_with_timeout_hours", STUBSESSION_HOURS);
    }
    if (routing.nextReply()) {
      session.put("set_nextreply_with_timeout_minutes", NEXTREPLY_MINUTES);
    }
    ObjectNode sendTo = Json.MAPPER.createObjectNode();
    sendTo.putObject("customer").put("type", "raw").put("value", to);
    NotificationRequest request =
        new NotificationRequest(routing.stub(), null, null, sendTo, platforms, null);
    NotificationService.Queued queued = notifications.send(null, request).notifications().get(0);
    return conversationWith(profile, requireNonNullElse(queued.sessionuuid(), queued.to()));
  }
}
