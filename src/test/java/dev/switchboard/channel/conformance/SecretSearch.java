package dev.switchboard.channel.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Finds a secret in text, also in the encodings that a URL or a login would give it. */
final class SecretSearch {
  private SecretSearch() {}

  /** Returns the names of the texts that contain the secret. */
  static List<String> placesOf(String secret, Map<String, String> texts) {
    List<String> encodings = encodingsOf(secret);
    return texts.keySet().stream()
        .filter(place -> encodings.stream().anyMatch(texts.get(place)::contains))
        .toList();
  }

  private static List<String> encodingsOf(String secret) {
    List<String> encodings = new ArrayList<>(List.of(secret, URLEncoder.encode(secret, UTF_8)));
    // Base64 encodes groups of three bytes, and the secret can start anywhere in a group.
    for (int start = 0; start < 3; start++) {
      String wholeGroups = secret.substring(start, start + (secret.length() - start) / 3 * 3);
      encodings.add(Base64.getEncoder().encodeToString(wholeGroups.getBytes(UTF_8)));
    }
    return encodings;
  }
}
