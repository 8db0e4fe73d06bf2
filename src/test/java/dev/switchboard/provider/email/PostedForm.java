package dev.switchboard.provider.email;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;

/** Writes a form as SendGrid and Mailgun post it. */
public final class PostedForm {
  public static final String BOUNDARY = "xYzZY";

  /** The value has one char for each byte. */
  private record Field(String name, String headers, String value) {}

  private final List<Field> fields = new ArrayList<>();

  public PostedForm add(String name, String value) {
    return add(name, value.getBytes(UTF_8));
  }

  public PostedForm add(String name, byte[] value) {
    fields.add(new Field(name, "", new String(value, ISO_8859_1)));
    return this;
  }

  public PostedForm file(String name, String filename, byte[] value) {
    String headers = "; filename=\"" + filename + "\"\r\nContent-Type: application/pdf";
    fields.add(new Field(name, headers, new String(value, ISO_8859_1)));
    return this;
  }

  public PostedForm signed(String mailgunKey, long ageSeconds) {
    String timestamp = String.valueOf(Instant.now().getEpochSecond() - ageSeconds);
    String token = UUID.randomUUID().toString();
    String signature =
        new HmacUtils(HmacAlgorithms.HMAC_SHA_256, mailgunKey).hmacHex(timestamp + token);
    return add("timestamp", timestamp).add("token", token).add("signature", signature);
  }

  public byte[] multipart() {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (Field field : fields) {
      String head = "--%s\r\nContent-Disposition: form-data; name=\"%s\"%s\r\n\r\n";
      body.writeBytes(head.formatted(BOUNDARY, field.name(), field.headers()).getBytes(UTF_8));
      body.writeBytes((field.value() + "\r\n").getBytes(ISO_8859_1));
    }
    body.writeBytes(("--" + BOUNDARY + "--\r\n").getBytes(UTF_8));
    return body.toByteArray();
  }

  public byte[] urlEncoded() {
    return fields.stream()
        .map(field -> field.name() + "=" + URLEncoder.encode(field.value(), ISO_8859_1))
        .collect(Collectors.joining("&"))
        .getBytes(UTF_8);
  }
}
