package dev.switchboard.channel.simulation;

import dev.switchboard.message.Content;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a simulated stub writes to the customer.
 *
 * @param thread the thread to continue, on a channel that has threads
 */
public record StubMessage(String text, List<Content.Choice> buttons, @Nullable String thread) {}
