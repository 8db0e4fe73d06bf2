package dev.switchboard.provider.whatsapp.send;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.channel.send.SendCall;
import dev.switchboard.provider.whatsapp.WhatsAppIds;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Chooses the id that a message is addressed to, and the field of Meta's request that takes it. */
final class Recipients {
  private static final Pattern PHONE = Pattern.compile("\\d{7,15}");
  private static final Pattern USER = Pattern.compile("([A-Z]{2}|user)\\.[A-Za-z0-9.]{1,140}");

  /** Meta's group ids are base64, or WhatsApp's own numbers. */
  private static final Pattern GROUP =
      Pattern.compile(
          "(?=.*[a-z])(?=.*[A-Z])[A-Za-z0-9+/]{24,}={0,2}|120363\\d{12}|[\\d-]+@g\\.us");

  private Recipients() {}

  static Optional<String> whyNotNew(String id) {
    return !isGroup(id) || GROUP.matcher(id).matches()
        ? Optional.empty()
        : Optional.of(
            "must be a phone number of 7 to 15 digits with its country code, a user id such as"
                + " US.1349120865, or a group id");
  }

  static boolean isNumber(String id) {
    return PHONE.matcher(id).matches();
  }

  static boolean isGroup(String id) {
    return !PHONE.matcher(id).matches() && !USER.matcher(id).matches();
  }

  /**
   * A number is sent as it was given, because Meta's test numbers accept only the listed spelling.
   * A user id is used only if no number is known, and never in {@code to}, where Meta ignores it.
   * If the given id is no longer among the person's, the message goes to one that is.
   *
   * @return the id that was chosen
   */
  static String address(ObjectNode message, SendCall call) {
    if (isGroup(call.to())) {
      message.put("recipient_type", "group").put("to", call.to());
      return call.to();
    }
    message.put("recipient_type", "individual");
    List<String> numbers =
        call.identifiers().stream()
            .map(id -> id.replaceFirst("^\\+", ""))
            .filter(id -> PHONE.matcher(id).matches() && !id.startsWith("0"))
            .toList();
    boolean givenNumber = isNumber(call.to());
    boolean stillTheirs =
        givenNumber && numbers.stream().anyMatch(known -> WhatsAppIds.same(known, call.to()));
    if (stillTheirs || !numbers.isEmpty()) {
      String number = stillTheirs ? call.to() : numbers.get(0);
      // Without the plus, Meta may put the business's own country code in front.
      message.put("to", "+" + number);
      return number;
    }
    String userId = userId(call);
    message.put("recipient", userId);
    return userId;
  }

  /** Prefers the person's own user id to the parent id, which several businesses share. */
  private static String userId(SendCall call) {
    return call.identifiers().contains(call.to())
        ? call.to()
        : call.identifiers().stream()
            .max(Comparator.comparing(id -> !id.contains(".ENT.")))
            .orElse(call.to());
  }
}
