package dev.switchboard.provider.email.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;

/** Mailgun signs a timestamp and a token, both of which it posts as form fields. */
public final class MailgunSignature {
  private MailgunSignature() {}

  /** The signature does not cover the mail, so an old one is refused. */
  public static boolean isValid(Form form, String key, Instant now, Duration maxAge)
      throws IOException {
    HmacUtils hmac = new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key);
    for (String timestamp : candidates(form, "timestamp")) {
      if (!timestamp.matches("\\d{1,12}")
          || Math.abs(now.getEpochSecond() - Long.parseLong(timestamp)) > maxAge.toSeconds()) {
        continue;
      }
      for (String token : candidates(form, "token")) {
        byte[] expected = hmac.hmacHex(timestamp + token).getBytes(UTF_8);
        for (String signature : candidates(form, "signature")) {
          if (MessageDigest.isEqual(expected, signature.toLowerCase(Locale.ROOT).getBytes(UTF_8))) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** The mail's own headers are posted as fields too, and one may be called {@code token}. */
  private static List<String> candidates(Form form, String name) throws IOException {
    List<String> values = new ArrayList<>();
    for (Form.Field field : form.all(name)) {
      if (values.size() < 4 && field.content().size() <= 256) {
        values.add(field.text().strip());
      }
    }
    return values;
  }
}
