package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Writes and signs what Meta posts. JSON is single-quoted until it is sent. */
public final class Meta {
  private static final AtomicLong ids = new AtomicLong();

  private Meta() {}

  public static String newId() {
    return "wamid.test" + ids.incrementAndGet();
  }

  public static String text(String from, String words) {
    return message(from, "'type':'text','text':{'body':'" + words + "'}");
  }

  public static String reply(String from, String words, String quotedId) {
    return message(
        from,
        "'context':{'from':'15550000001','id':'"
            + quotedId
            + "'},'type':'text','text':{'body':'"
            + words
            + "'}");
  }

  public static String message(String from, String members) {
    return anonymous("'from':'" + from + "'," + members);
  }

  /**
   * Returns a message without a {@code from}, so that the members can name a sender in another way.
   */
  public static String anonymous(String members) {
    return "{'id':'"
        + newId()
        + "','timestamp':'"
        + Instant.now().getEpochSecond()
        + "',"
        + members
        + "}";
  }

  public static String status(String id, String status, String recipient) {
    return "{'id':'"
        + id
        + "','status':'"
        + status
        + "','timestamp':'1790000000','recipient_id':'"
        + recipient
        + "'}";
  }

  public static String list(String name, String... items) {
    return "'" + name + "':[" + String.join(",", items) + "]";
  }

  public static String change(String numberId, String members) {
    return "{'field':'messages','value':{'messaging_product':'whatsapp','metadata':{'display_phone_number':'15550000001','phone_number_id':'"
        + numberId
        + "'},"
        + members
        + "}}";
  }

  public static String entry(String... changes) {
    return "{'id':'900','changes':[" + String.join(",", changes) + "]}";
  }

  public static String envelope(String... entries) {
    return "{'object':'whatsapp_business_account','entry':[" + String.join(",", entries) + "]}";
  }

  public static String signature(String secret, byte[] body) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
      return "sha256=" + HexFormat.of().formatHex(mac.doFinal(body));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
