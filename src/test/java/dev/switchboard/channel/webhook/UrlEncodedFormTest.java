package dev.switchboard.channel.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.junit.jupiter.api.Test;

class UrlEncodedFormTest {
  @Test
  void keepsEmptyRepeatedAndMalformedFields() {
    assertThat(parse("a=1&empty=&bare&a=x%3Dy=z&odd=100%+%zz%4"))
        .containsExactly(
            entry("a", List.of("1", "x=y=z")),
            entry("empty", List.of("")),
            entry("bare", List.of("")),
            entry("odd", List.of("100% %zz%4")));
  }

  @Test
  void decodesEscapesThatCrossTheEndOfItsBuffer() {
    String text = "€ &".repeat(10_000);
    for (String name : List.of("a", "ab", "abc")) {
      assertThat(parse(name + "=" + URLEncoder.encode(text, UTF_8)))
          .containsExactly(entry(name, List.of(text)));
    }
  }

  @Test
  void skipsUnreadValuesAndKeepsBytesOfAnyCharset() throws IOException {
    UrlEncodedForm form =
        new UrlEncodedForm(new ByteArrayInputStream("a=unread&b=%E9%00".getBytes(UTF_8)));
    assertThat(form.next().name()).isEqualTo("a");
    assertThat(form.next().value().readAllBytes()).containsExactly(0xE9, 0);
    assertThat(form.next()).isNull();
  }

  /** Some providers sign the public URL followed by the decoded fields, sorted by name. */
  @Test
  void givesTheFieldsExactlyEnoughToCheckASignatureOverThem() {
    String url = "https://sb.example/hook?p=a%20b";
    StringBuilder signed = new StringBuilder(url);
    new TreeMap<>(parse("To=%2B15550100&Body=Hi+%E2%82%AC+&ToZip=&From=%2B15550199"))
        .forEach((name, values) -> values.forEach(value -> signed.append(name).append(value)));
    byte[] signature = new HmacUtils(HmacAlgorithms.HMAC_SHA_1, "secret").hmac(signed.toString());
    assertThat(Base64.getEncoder().encodeToString(signature))
        .isEqualTo("m82cb7p2cVDG9OCJMWAnBov8C2A=");
  }

  private static Map<String, List<String>> parse(String body) {
    return UrlEncodedForm.parse(body.getBytes(UTF_8));
  }
}
