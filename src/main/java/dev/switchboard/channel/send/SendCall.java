package dev.switchboard.channel.send;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.SendReference;
import java.util.List;

/**
 * One part of a notification, ready to be sent.
 *
 * @param to the recipient as the notification gave it
 * @param identifiers all identifiers that the conversation has now
 * @param reference an id for this call, for a provider that returns it with each status
 */
public record SendCall(
    JsonNode part, String to, List<String> identifiers, SendReference reference) {}
