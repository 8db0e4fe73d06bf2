package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.switchboard.message.MessageRef;
import java.util.Base64;
import java.util.Optional;

/**
 * Reads WhatsApp's message ids. One message can have one id under the phone number and another
 * under the user id, and both end in the same token. The layout is {@code 1C 18 <length> <peer> ...
 * 18 <length> <token> 00} in base64. It is undocumented, so an id that does not fit is compared
 * whole.
 */
final class Wamid {
  private static final String PREFIX = "wamid.";
  private static final int STRING_MARK = 0x18;
  private static final int SHORTEST_TOKEN = 8;

  private Wamid() {}

  static MessageRef ref(String id) {
    return token(id)
        .map(token -> new MessageRef(id, "token:" + token))
        .orElseGet(() -> MessageRef.exact(id));
  }

  private static Optional<String> token(String id) {
    if (!id.startsWith(PREFIX)) {
      return Optional.empty();
    }
    byte[] bytes;
    try {
      String encoded = id.substring(PREFIX.length()).replace('-', '+').replace('_', '/');
      bytes = Base64.getDecoder().decode(encoded.replace("=", ""));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
    int end = bytes.length - 1;
    if (end < 0 || bytes[end] != 0) {
      return Optional.empty();
    }
    for (int length = SHORTEST_TOKEN; length <= Math.min(Byte.MAX_VALUE, end - 2); length++) {
      if (bytes[end - length - 1] == length && bytes[end - length - 2] == STRING_MARK) {
        return Optional.of(new String(bytes, end - length, length, ISO_8859_1));
      }
    }
    return Optional.empty();
  }
}
