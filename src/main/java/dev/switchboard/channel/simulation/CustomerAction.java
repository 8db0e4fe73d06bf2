package dev.switchboard.channel.simulation;

import dev.switchboard.message.Content.Choice;
import dev.switchboard.platform.api.Check;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a simulated customer does.
 *
 * @param from their number, chat id or address, as typed
 * @param replyTo the provider's id of the message that is quoted or tapped
 * @param raw a whole message in its wire format, which replaces the other fields; see {@link
 *     ChannelSimulator#acceptsRawMessages}
 */
public record CustomerAction(
    String from,
    String name,
    @Nullable String subject,
    String text,
    @Nullable String replyTo,
    @Nullable Choice tap,
    @Nullable Upload file,
    @Nullable String raw) {

  public CustomerAction {
    Check.that(
        raw != null || tap != null || file != null || !text.isBlank(),
        "text",
        "is empty; write something or choose a file");
    Check.that(
        tap == null || replyTo != null, "reply_to", "must name the message whose button is tapped");
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Upload(String name, String contentType, byte[] bytes) {
    /** {@code image}, {@code audio}, {@code video} or {@code document}. */
    public String kind() {
      String kind = contentType.split("/", 2)[0];
      return List.of("image", "audio", "video").contains(kind) ? kind : "document";
    }
  }
}
