package dev.switchboard.platform.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.platform.http.SendResult.RequestProgress;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hc.client5.http.classic.HttpClient;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.entity.mime.HttpMultipartMode;
import org.apache.hc.client5.http.entity.mime.InputStreamBody;
import org.apache.hc.client5.http.entity.mime.MultipartEntityBuilder;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;
import org.apache.hc.core5.http.message.BasicNameValuePair;
import org.apache.hc.core5.net.WWWFormCodec;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;

/** One request, which is executed at most once. Another thread may cancel it by closing it. */
public final class HttpCall implements AutoCloseable {
  public static final Duration DEFAULT_READ_TIMEOUT = Duration.ofSeconds(20);

  /** Servers commonly close an idle connection after five seconds, so reusing it later may fail. */
  static final TimeValue KEEP_ALIVE = TimeValue.ofSeconds(4);

  /** Redacting a shorter secret would garble ordinary words. */
  private static final int SHORTEST_SECRET = 6;

  private final HttpUriRequestBase request;
  private final List<String> secrets = new ArrayList<>();
  private final CompletableFuture<Boolean> timedOut = new CompletableFuture<>();
  private Duration readTimeout = DEFAULT_READ_TIMEOUT;
  private String bearerToken = "";

  /** Only the writing of a body is observed, so a request without one may always have arrived. */
  private RequestProgress reach = RequestProgress.WHOLE_REQUEST;

  /** A file to post as a field of a multipart form. */
  public record Upload(
      String field, String filename, String contentType, long size, InputStream bytes) {}

  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling does not throw.
  public HttpCall(String method, URI uri) {
    request = new HttpUriRequestBase(method, uri);
    timedOut.thenRun(request::cancel);
  }

  public static HttpCall get(URI uri) {
    return new HttpCall("GET", uri).header("Accept", "*/*");
  }

  public static HttpCall post(URI uri) {
    return new HttpCall("POST", uri);
  }

  public HttpCall header(String name, String value) {
    request.setHeader(name, value);
    return this;
  }

  public HttpCall bearer(String token) {
    bearerToken = token;
    return secret(token).header("Authorization", "Bearer " + token);
  }

  public HttpCall basic(String user, String password) {
    String encoded = Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    return secret(encoded).secret(password).header("Authorization", "Basic " + encoded);
  }

  /** Names a secret, such as a token in the URL, to remove from any error that the server sends. */
  public HttpCall secret(String secret) {
    // A server that echoes the URL may encode a colon, so the part after it is matched alone.
    String tail = secret.substring(secret.indexOf(':') + 1);
    if (tail.length() >= SHORTEST_SECRET) {
      secrets.add(tail);
    }
    return this;
  }

  public HttpCall json(String json) {
    return body(json, "application/json");
  }

  public HttpCall form(Map<String, String> fields) {
    List<BasicNameValuePair> pairs = new ArrayList<>();
    fields.forEach((name, value) -> pairs.add(new BasicNameValuePair(name, value)));
    return body(WWWFormCodec.format(pairs, UTF_8), "application/x-www-form-urlencoded");
  }

  /** Streams a file after the fields. A field that is not text is written as JSON. */
  public HttpCall multipart(JsonNode fields, Upload upload) {
    MultipartEntityBuilder form =
        MultipartEntityBuilder.create().setMode(HttpMultipartMode.EXTENDED);
    fields.forEachEntry(
        (name, value) ->
            form.addTextBody(
                name,
                value.isTextual() ? value.asText() : Json.write(value),
                ContentType.TEXT_PLAIN.withCharset(UTF_8)));
    String type =
        upload.contentType().matches("[\\w.+-]+/[\\w.+-]+")
            ? upload.contentType()
            : "application/octet-stream";
    String filename = upload.filename().replaceAll("[\\p{Cntrl}\"\\\\]", "_");
    form.addPart(
        upload.field(),
        new InputStreamBody(upload.bytes(), ContentType.create(type), filename, upload.size()));
    return body(form.build());
  }

  /** Sets how long the server may send nothing. */
  public HttpCall readTimeout(Duration timeout) {
    readTimeout = timeout;
    return this;
  }

  /**
   * Cancels the call this long from now, unless an earlier deadline does. A read timeout alone ends
   * neither a write that blocks nor an answer that arrives very slowly.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It returns the same future.
  public HttpCall deadline(Duration fromNow) {
    timedOut.completeOnTimeout(true, fromNow.toMillis(), TimeUnit.MILLISECONDS);
    return this;
  }

  public RequestProgress reach() {
    return reach;
  }

  /** Closes the connection, unless the answer was read to its end and the pool has it back. */
  @Override
  public void close() {
    timedOut.complete(false);
  }

  void checkWellFormed() throws HttpFailure {
    if (request.getAuthority() == null) {
      throw HttpFailure.permanent("The provider's address is not a valid URL.");
    }
    if (!bearerToken.chars().allMatch(c -> c > ' ' && c < 0x7F)) {
      throw HttpFailure.permanent("The profile's token holds a character that no token has.");
    }
  }

  HttpAnswer execute(HttpClient client, UntrustedJsonReader json) throws HttpFailure {
    request.setConfig(
        RequestConfig.custom()
            .setResponseTimeout(Timeout.of(readTimeout))
            .setConnectionKeepAlive(KEEP_ALIVE)
            .setAuthenticationEnabled(false)
            .setProtocolUpgradeEnabled(false)
            .build());
    try {
      return new HttpAnswer(this, client.executeOpen(null, request, null), json);
    } catch (IOException | RuntimeException e) {
      throw fail(e);
    }
  }

  /** Closes the call, and describes the exception that ended it. */
  HttpFailure fail(Exception cause) {
    close();
    return HttpFailure.unanswered(host(), timedOut.join() ? new SocketTimeoutException() : cause);
  }

  String host() {
    return request.getAuthority() == null ? "the provider" : request.getAuthority().getHostName();
  }

  long bodyLength() {
    return request.getEntity() == null ? 0 : Math.max(0, request.getEntity().getContentLength());
  }

  String redact(String text) {
    return secrets.stream().reduce(text, (redacted, secret) -> redacted.replace(secret, "***"));
  }

  private HttpCall body(String text, String contentType) {
    return body(new ByteArrayEntity(text.getBytes(UTF_8), ContentType.create(contentType)));
  }

  private HttpCall body(HttpEntity body) {
    reach = RequestProgress.NO_CONNECTION;
    request.setEntity(
        new HttpEntityWrapper(body) {
          @Override
          public void writeTo(OutputStream out) throws IOException {
            reach = RequestProgress.PART_OF_REQUEST;
            super.writeTo(out);
            reach = RequestProgress.WHOLE_REQUEST;
          }
        });
    return this;
  }
}
