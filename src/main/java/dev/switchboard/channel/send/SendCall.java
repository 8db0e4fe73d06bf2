package dev.switchboard.channel.send;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.SendReference;
import java.util.List;

/**
 * One part of a notification, on its way to the provider.
 *
 * @param to the recipient as the notification gave it
 * @param identifiers all that the conversation is known by now
 * @param reference for a provider that hands it back with each status
 */
public record SendCall(
    JsonNode part, String to, List<String> identifiers, SendReference reference) {}
