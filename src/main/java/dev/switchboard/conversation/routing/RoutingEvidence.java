package dev.switchboard.conversation.routing;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.switchboard.channel.RoutableMessage;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.Stubref;
import dev.switchboard.profile.RoutingOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * All that the routing table could see of one message, expired records included. It is stored with
 * the message under these short names, which must therefore stay.
 *
 * @param type null for a text
 * @param slash null if commands are off and the text does not look like one
 * @param stubAddresses null on a channel that has no such addresses
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record RoutingEvidence(
    @JsonProperty("t") @Nullable MessageType type,
    @JsonProperty("m") @Nullable String automatic,
    @JsonProperty("c") @Nullable Slash slash,
    @JsonProperty("q") @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean quotes,
    @JsonProperty("r") @Nullable Held specificReply,
    @JsonProperty("n") @Nullable Held nextReply,
    @JsonProperty("u") @Nullable UsedUp usedUp,
    @JsonProperty("s") @Nullable Held stubSession,
    @JsonProperty("o") @Nullable Boolean stubAddresses,
    @JsonProperty("a") @Nullable String addressedStub,
    @JsonProperty("d") @Nullable String defaultStub) {

  /** What became of the question whether the message is a command. */
  public enum Slash {
    NONE,
    COMMANDS_OFF,
    OTHER_BOT,
    COMMAND,
    CHAT_OFF,
    CHAT_WITHOUT_STUB,
    CHAT
  }

  /**
   * A routing record, with its times in milliseconds from the message.
   *
   * @param name its stubref or uuid
   * @param left zero or less once it has expired; null if it never does or that is not known
   */
  public record Held(
      @JsonProperty("n") String name,
      @JsonProperty("a") @Nullable Long age,
      @JsonProperty("l") @Nullable Long left) {
    public static @Nullable Held of(@Nullable StubBinding binding, Instant now) {
      return binding == null
          ? null
          : new Held(
              binding.stubref(),
              Duration.between(binding.setAt(), now).toMillis(),
              leftAt(now, binding.expiresAt()));
    }

    /** A record with half a millisecond left is still live. */
    public static @Nullable Long leftAt(Instant now, @Nullable Instant expiry) {
      if (expiry == null) {
        return null;
      }
      long millis = Duration.between(now, expiry).toMillis();
      return expiry.isAfter(now) ? Math.max(1, millis) : millis;
    }

    public boolean hasExpired() {
      return left != null && left <= 0;
    }
  }

  /** A nextreply that another message took, this many milliseconds before. */
  public record UsedUp(
      @JsonProperty("n") String stubref,
      @JsonProperty("a") long age,
      @JsonProperty("m") UUID message) {}

  public static RoutingEvidence of(
      RoutingOptions options,
      RoutableMessage arrival,
      @Nullable Held specificReply,
      @Nullable Held nextReply,
      @Nullable UsedUp usedUp,
      @Nullable Held stubSession) {
    Content content = arrival.content();
    return new RoutingEvidence(
        content.type() == MessageType.TEXT ? null : content.type(),
        arrival.automatic(),
        slashIn(content, options),
        content.replyTo() != null,
        specificReply,
        nextReply,
        usedUp,
        stubSession,
        options.stubAddresses(),
        arrival.addressedStub() == null ? null : arrival.addressedStub().value(),
        options.defaultStubref() == null ? null : options.defaultStubref().value());
  }

  private static @Nullable Slash slashIn(Content content, RoutingOptions options) {
    String text = content.type() == MessageType.TEXT ? content.text() : null;
    if (text == null || Command.parse(text, null).isEmpty()) {
      return options.commands() ? Slash.NONE : null;
    }
    if (!options.commands()) {
      return Slash.COMMANDS_OFF;
    }
    Command command = Command.parse(text, options.botName()).orElse(null);
    if (command == null) {
      return Slash.OTHER_BOT;
    }
    if (!command.name().equals("chat")) {
      return Slash.COMMAND;
    }
    if (!options.chatRouting()) {
      return Slash.CHAT_OFF;
    }
    return Stubref.parse(command.target()).isPresent() ? Slash.CHAT : Slash.CHAT_WITHOUT_STUB;
  }
}
