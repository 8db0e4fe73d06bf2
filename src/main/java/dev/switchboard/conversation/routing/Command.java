package dev.switchboard.conversation.routing;

import dev.switchboard.conversation.routing.RoutingEvidence.CommandCheck;
import dev.switchboard.message.Content;
import dev.switchboard.message.MessageType;
import dev.switchboard.message.Stubref;
import dev.switchboard.message.Text;
import dev.switchboard.profile.RoutingOptions;
import java.util.Locale;

/**
 * The result of reading a message as a slash command. Both the routing table and its evidence use
 * it, so an explanation cannot disagree with the route.
 *
 * @param target the word after the name
 * @param rest the text after the target
 */
record Command(CommandCheck kind, String name, String target, String rest) {
  private static final int MAX_NAME_LENGTH = 32;
  private static final Command NONE = ignored(CommandCheck.NONE);

  static Command read(Content content, RoutingOptions options) {
    String text = content.type() == MessageType.TEXT ? content.text() : null;
    if (text == null || !text.startsWith("/")) {
      return NONE;
    }
    int nameEnd = skip(text, 1, /* spaces= */ false);
    String name = text.substring(1, nameEnd);
    if (name.isEmpty()) {
      return NONE;
    }
    if (!options.commands()) {
      return ignored(CommandCheck.COMMANDS_OFF);
    }
    int at = options.commandMention() == null ? -1 : name.indexOf('@');
    if (at == 0 || (at > 0 && !name.substring(at + 1).equalsIgnoreCase(options.commandMention()))) {
      return ignored(CommandCheck.OTHER_BOT);
    }
    name =
        Text.cut((at < 0 ? name : name.substring(0, at)).toLowerCase(Locale.ROOT), MAX_NAME_LENGTH);
    int targetStart = skip(text, nameEnd, /* spaces= */ true);
    int targetEnd = skip(text, targetStart, /* spaces= */ false);
    String target = text.substring(targetStart, targetEnd);
    return new Command(
        kindOf(name, target, options), name, target, text.substring(skip(text, targetEnd, true)));
  }

  /** Returns false if the message is routed as plain text. */
  boolean isCommand() {
    return !name.isEmpty();
  }

  private static CommandCheck kindOf(String name, String target, RoutingOptions options) {
    if (!name.equals("chat")) {
      return CommandCheck.COMMAND;
    }
    if (!options.chatRouting()) {
      return CommandCheck.CHAT_OFF;
    }
    return Stubref.parse(target).isPresent() ? CommandCheck.CHAT : CommandCheck.CHAT_WITHOUT_STUB;
  }

  private static Command ignored(CommandCheck reason) {
    return new Command(reason, "", "", "");
  }

  private static int skip(String text, int from, boolean spaces) {
    int at = from;
    while (at < text.length() && Text.isSpace(text.charAt(at)) == spaces) {
      at++;
    }
    return at;
  }
}
