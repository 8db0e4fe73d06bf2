package dev.switchboard.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.http.HttpRequest;
import java.util.Random;

/** Puts files into a node, and gets them back. */
public final class Uploads {
  public static final String BOUNDARY = "test-boundary";

  private Uploads() {}

  /** Returns random bytes, which are always the same for one size. */
  public static byte[] noise(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  public static byte[] form(String field, String filename, String type, byte[] bytes) {
    ByteArrayOutputStream form = new ByteArrayOutputStream();
    form.writeBytes(
        "--%s\r\nContent-Disposition: form-data; name=\"%s\"; filename=\"%s\"\r\nContent-Type: %s\r\n\r\n"
            .formatted(BOUNDARY, field, filename, type)
            .getBytes(UTF_8));
    form.writeBytes(bytes);
    form.writeBytes(("\r\n--" + BOUNDARY + "--\r\n").getBytes(UTF_8));
    return form.toByteArray();
  }

  public static Http.Answer post(Http http, HttpRequest.BodyPublisher form) {
    return Http.send(
        http.api("/files")
            .header("Content-Type", "multipart/form-data; boundary=" + BOUNDARY)
            .POST(form));
  }

  public static Http.Answer upload(Http http, String filename, String type, byte[] bytes) {
    return post(http, HttpRequest.BodyPublishers.ofByteArray(form("file", filename, type, bytes)));
  }

  /** The file's answer, once it is no longer pending. */
  public static Http.Answer await(Http http, String fileuuid) {
    return Wait.withTimeout()
        .alias("file " + fileuuid)
        .until(() -> http.get("/files/" + fileuuid), answer -> answer.status() != 503);
  }
}
