package dev.switchboard.channel.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SecretSearchTest {
  private static final String SECRET = "7001:correct-horse";

  @Test
  void aSecretIsFoundAsItIsInAUrlAndInALogin() {
    Map<String, String> texts =
        Map.of(
            "plain",
            "token " + SECRET + " refused",
            "url",
            "/bot7001%3Acorrect-horse/send",
            "login 1",
            basic("a"),
            "login 2",
            basic("ab"),
            "login 3",
            basic("abc"),
            "innocent",
            "7001:correct-house");

    assertThat(SecretSearch.placesOf(SECRET, texts))
        .containsExactlyInAnyOrder("plain", "url", "login 1", "login 2", "login 3");
  }

  private static String basic(String user) {
    return "Basic " + Base64.getEncoder().encodeToString((user + ":" + SECRET).getBytes(UTF_8));
  }
}
