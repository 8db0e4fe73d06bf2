package dev.switchboard.conversation;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.switchboard.channel.Channel;
import dev.switchboard.conversation.routing.StubBinding;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A conversation as the API shows it. */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record ConversationView(
    UUID conversationId,
    String channel,
    String profile,
    String peer,
    List<String> identifiers,
    long sequence,
    @Nullable Binding stubsession,
    @Nullable Binding nextreply,
    @Nullable Instant windowClosesAt) {

  @JsonInclude(JsonInclude.Include.ALWAYS)
  public record Binding(
      String stubref, String feedbackAction, Instant setAt, @Nullable Instant expiresAt) {
    public static Binding of(StubBinding binding, String channel) {
      return new Binding(
          binding.stubref(), binding.actionOn(channel), binding.setAt(), binding.expiresAt());
    }
  }

  static ConversationView of(
      Conversation conversation, List<String> identifiers, Channel<?> channel, Instant now) {
    Instant opened = conversation.windowOpenedAt;
    StubBinding session = StubBinding.ifLive(conversation.stubSession, now);
    StubBinding next = StubBinding.ifLive(conversation.nextReply, now);
    return new ConversationView(
        conversation.id,
        conversation.channel,
        conversation.profile,
        conversation.peer,
        identifiers,
        conversation.sequence,
        session == null ? null : Binding.of(session, conversation.channel),
        next == null ? null : Binding.of(next, conversation.channel),
        opened == null
            ? null
            : channel.replyWindow().map(window -> opened.plus(window.length())).orElse(null));
  }
}
