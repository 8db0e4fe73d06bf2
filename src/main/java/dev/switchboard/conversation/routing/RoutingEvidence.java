package dev.switchboard.conversation.routing;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.profile.RoutingOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The facts from which a message's route is explained later, including the routing records that had
 * expired. Every message stores this as JSON, so the names are short and must not change.
 *
 * @param type is null for a text message
 * @param automatic says why the message counts as automatic, or is null if it does not
 * @param command is null if commands are off and the text is not written as a command
 * @param stubAddresses whether stub addresses are on, or null if the channel has none
 * @param furtherCopy whether the message had come before, so that only its address decided
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record RoutingEvidence(
    @JsonProperty("t") @Nullable MessageType type,
    @JsonProperty("m") @Nullable String automatic,
    @JsonProperty("c") @Nullable CommandCheck command,
    @JsonProperty("q") @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean hasQuote,
    @JsonProperty("r") @Nullable RecordSnapshot specificReply,
    @JsonProperty("n") @Nullable RecordSnapshot nextReply,
    @JsonProperty("u") @Nullable UsedNextReplySnapshot usedNextReply,
    @JsonProperty("s") @Nullable RecordSnapshot stubSession,
    @JsonProperty("o") @Nullable Boolean stubAddresses,
    @JsonProperty("a") @Nullable String addressedStub,
    @JsonProperty("d") @Nullable String defaultStub,
    @JsonProperty("y") @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean furtherCopy) {

  /** Says whether the message is a command, or why it does not count as one. */
  public enum CommandCheck {
    NONE,
    COMMANDS_OFF,
    /** The command names another bot, as in {@code /start@other}. */
    OTHER_BOT,
    COMMAND,
    /** This and the next two are {@code /chat <stubref>}, which sends a text to that stub. */
    CHAT_OFF,
    CHAT_WITHOUT_STUB,
    CHAT
  }

  /**
   * A routing record, with its times in milliseconds relative to when the message arrived.
   *
   * @param name its stubref or uuid
   * @param millisLeft zero or less once it has expired; null if it never does or that is not known
   */
  public record RecordSnapshot(
      @JsonProperty("n") String name,
      @JsonProperty("a") @Nullable Long ageMillis,
      @JsonProperty("l") @Nullable Long millisLeft) {
    public static @Nullable RecordSnapshot of(@Nullable StubBinding binding, Instant now) {
      return binding == null
          ? null
          : new RecordSnapshot(
              binding.stubref(),
              Duration.between(binding.setAt(), now).toMillis(),
              millisUntil(now, binding.expiresAt()));
    }

    public static RecordSnapshot of(String specificReplyUuid, Instant expiry, Instant now) {
      return new RecordSnapshot(specificReplyUuid, null, millisUntil(now, expiry));
    }

    /** Rounds up to 1, because a record with half a millisecond left is still live. */
    private static @Nullable Long millisUntil(Instant now, @Nullable Instant expiry) {
      if (expiry == null) {
        return null;
      }
      long millis = Duration.between(now, expiry).toMillis();
      return expiry.isAfter(now) ? Math.max(1, millis) : millis;
    }

    public boolean hasExpired() {
      return millisLeft != null && millisLeft <= 0;
    }
  }

  /** A nextreply that another message used, {@code age} milliseconds before this one arrived. */
  public record UsedNextReplySnapshot(
      @JsonProperty("n") String stubref,
      @JsonProperty("a") long age,
      @JsonProperty("m") UUID message) {}

  public static RoutingEvidence of(
      RoutingOptions options,
      RoutableMessage message,
      @Nullable RecordSnapshot specificReply,
      @Nullable RecordSnapshot nextReply,
      @Nullable UsedNextReplySnapshot usedNextReply,
      @Nullable RecordSnapshot stubSession) {
    return of(
        options,
        message,
        specificReply,
        nextReply,
        usedNextReply,
        stubSession,
        /* furtherCopy= */ false);
  }

  public static RoutingEvidence ofFurtherCopy(RoutingOptions options, RoutableMessage message) {
    return of(options, message, null, null, null, null, /* furtherCopy= */ true);
  }

  private static RoutingEvidence of(
      RoutingOptions options,
      RoutableMessage message,
      @Nullable RecordSnapshot specificReply,
      @Nullable RecordSnapshot nextReply,
      @Nullable UsedNextReplySnapshot usedNextReply,
      @Nullable RecordSnapshot stubSession,
      boolean furtherCopy) {
    Content content = message.content();
    CommandCheck command = Command.read(content, options).kind();
    return new RoutingEvidence(
        content.type() == MessageType.TEXT ? null : content.type(),
        message.automatic(),
        command == CommandCheck.NONE && !options.commands() ? null : command,
        content.replyTo() != null,
        specificReply,
        nextReply,
        usedNextReply,
        stubSession,
        options.stubAddresses(),
        message.addressedStub() == null ? null : message.addressedStub().value(),
        options.defaultStubref() == null ? null : options.defaultStubref().value(),
        furtherCopy);
  }
}
