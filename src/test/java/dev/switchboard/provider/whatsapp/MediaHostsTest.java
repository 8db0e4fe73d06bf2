package dev.switchboard.provider.whatsapp;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rule alone: no address here is called. */
class MediaHostsTest {
  @ParameterizedTest
  @CsvSource({
    "https://lookaside.fbsbx.com/a, true",
    "HTTPS://LOOKASIDE.FBSBX.COM:443/a, true",
    "https://graph.example/a, true",
    "http://graph.example/a, false",
    "http://lookaside.fbsbx.com/a, false",
    "https://lookaside.fbsbx.com:8443/a, false",
    "https://fbsbx.com.other.example/a, false",
    "https://notfbsbx.com/a, false",
    "https://lookaside.fbsbx.com@other.example/a, false",
    "file:///a, false",
    "a, false"
  })
  void onlyMetasHostsAndTheProfilesOwnMayHaveTheToken(URI address, boolean allowed) {
    assertThat(WhatsAppMedia.mayHaveToken(URI.create("https://graph.example/v26.0/1"), address))
        .isEqualTo(allowed);
  }
}
