package dev.switchboard.outbound.api;

import dev.switchboard.channel.Channel;
import dev.switchboard.channel.send.MessageDraft;
import dev.switchboard.message.Identifier;
import dev.switchboard.outbound.queue.Senders;
import dev.switchboard.outbound.state.SendOptions;
import java.util.Map;

/**
 * The checked message of one entry of a request's {@code platforms}, which is the API's word for
 * channels.
 *
 * @param recipients by the canonical form of their address, so that each gets the message once
 */
record PlatformMessage(
    Channel<?> channel,
    Senders.ProfileSender<?> profileSender,
    MessageDraft draft,
    SessionFields session,
    SendOptions.Routing routing,
    Map<String, Recipient> recipients) {
  /** The field is the place in the request that named the recipient, for error messages. */
  record Recipient(Identifier identifier, String field) {}

  String sessionuuidField() {
    return "platforms." + profileSender.channelSender().platform() + ".stubsession.sessionuuid";
  }
}
