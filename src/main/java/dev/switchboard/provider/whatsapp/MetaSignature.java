package dev.switchboard.provider.whatsapp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.switchboard.platform.error.RequestException;
import dev.switchboard.profile.Secret;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;

/** Meta signs each request with an HMAC-SHA256 of the body as sent, keyed with the app secret. */
public final class MetaSignature {
  public static final String HEADER = "X-Hub-Signature-256";

  private MetaSignature() {}

  public static String of(String appSecret, byte[] body) {
    return "sha256=" + new HmacUtils(HmacAlgorithms.HMAC_SHA_256, appSecret).hmacHex(body);
  }

  public static void verify(@Nullable String header, List<Secret> appSecrets, byte[] body) {
    byte[] offered = requireNonNullElse(header, "").toLowerCase(Locale.ROOT).getBytes(UTF_8);
    if (appSecrets.stream()
        .noneMatch(
            secret -> MessageDigest.isEqual(offered, of(secret.reveal(), body).getBytes(UTF_8)))) {
      throw RequestException.unauthenticated(
          HEADER
              + " must be sha256= and the HMAC of the body under the profile's app_secret (Meta's"
              + " App settings > Basic > App secret).");
    }
  }
}
