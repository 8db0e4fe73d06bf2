package dev.switchboard.message;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a sender sent, in one shape for all channels.
 *
 * @param targetMessageId the message that a reaction, edit or revoke is about
 * @param automated whether a machine sent it; null on a channel that cannot tell
 * @param threadId the topic within a group
 * @param mediaGroupId shared by the messages of one album
 */
public record Content(
    String from,
    @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String fromName,
    MessageType type,
    @Nullable String subject,
    @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String text,
    @Nullable Choice choice,
    @Nullable Location location,
    @Nullable Reaction reaction,
    List<Attachment> attachments,
    @Nullable String providerMessageId,
    @Nullable MessageRef replyTo,
    @Nullable String targetMessageId,
    @Nullable String threadId,
    @Nullable String mediaGroupId,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean forwarded,
    @Nullable Boolean automated,
    @Nullable ProviderError error,
    @Nullable Instant sentAt) {

  /** A tapped button or list row. */
  public record Choice(@Nullable String id, @Nullable String title) {}

  public record Location(
      double latitude, double longitude, @Nullable String name, @Nullable String address) {}

  public record Reaction(@Nullable String emoji, boolean removed) {}

  /** A provider's parser sets the fields that its message has, and leaves the rest. */
  public static final class Builder {
    public MessageType type = MessageType.UNSUPPORTED;
    public @Nullable String fromName;
    public @Nullable String subject;
    public @Nullable String text;
    public @Nullable Choice choice;
    public @Nullable Location location;
    public @Nullable Reaction reaction;
    public List<Attachment> attachments = List.of();
    public @Nullable String providerMessageId;
    public @Nullable MessageRef replyTo;
    public @Nullable String targetMessageId;
    public @Nullable String threadId;
    public @Nullable String mediaGroupId;
    public boolean forwarded;
    public @Nullable Boolean automated;
    public @Nullable ProviderError error;
    public @Nullable Instant sentAt;

    public Content sentBy(String from) {
      return new Content(
          from,
          fromName,
          type,
          subject,
          text,
          choice,
          location,
          reaction,
          attachments,
          providerMessageId,
          replyTo,
          targetMessageId,
          threadId,
          mediaGroupId,
          forwarded,
          automated,
          error,
          sentAt);
    }
  }
}
