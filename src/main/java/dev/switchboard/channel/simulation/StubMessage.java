package dev.switchboard.channel.simulation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.message.Content;
import dev.switchboard.platform.json.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a simulated stub writes to the customer.
 *
 * @param thread the thread to continue, on a channel that has threads
 */
public record StubMessage(String text, List<Content.Choice> buttons, @Nullable String thread) {

  /** Returns the message as the {@code menu} field that chat channels share. */
  public JsonNode asMenu() {
    return Json.MAPPER.valueToTree(Map.of("body", text, "options", buttons));
  }
}
