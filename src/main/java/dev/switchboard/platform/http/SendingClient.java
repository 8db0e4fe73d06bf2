package dev.switchboard.platform.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.json.Json;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.entity.mime.HttpMultipartMode;
import org.apache.hc.client5.http.entity.mime.InputStreamBody;
import org.apache.hc.client5.http.entity.mime.MultipartEntityBuilder;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;

/**
 * Posts what must not be posted twice. It never repeats a request by itself, as the JDK's clients
 * may, and it tells a request that cannot have arrived from one that may have.
 */
@Singleton
public final class SendingClient {
  private static final int LONGEST_ANSWER = 1 << 20;

  private static final int CONNECTIONS = 1_024;
  private static final Duration CONNECT = Duration.ofSeconds(10);
  private static final int SLOWEST_BYTES_PER_MILLI = 200;

  private final CloseableHttpClient http;
  private final UntrustedJsonReader json;
  private final Duration longestCall;

  public sealed interface Result {}

  /** The body is missing if it is not JSON. The token has been taken out of a refusal. */
  public record Answered(int status, JsonNode body, Duration retryAfter) implements Result {}

  public record Unanswered(String reason, Reach reach) implements Result {}

  /** How far a call got. Only a whole request can have had an effect. */
  public enum Reach {
    NO_CONNECTION,
    PART_OF_REQUEST,
    WHOLE_REQUEST
  }

  /** A file to post as a form field. */
  public record Upload(
      String field, String filename, String contentType, long size, InputStream bytes) {}

  /** The secret is in the URI, or else goes as a bearer token. */
  public record Target(URI uri, String secret, boolean bearer) {
    @Override
    public String toString() {
      return uri.getHost();
    }
  }

  SendingClient(UntrustedJsonReader json, SwitchboardConfig config) {
    this.json = json;
    this.longestCall = config.sending().timeout().plus(CONNECT);
    ConnectionConfig connections =
        ConnectionConfig.custom()
            .setConnectTimeout(Timeout.of(CONNECT))
            .setSocketTimeout(Timeout.of(config.sending().timeout()))
            // A call on a connection that the provider has closed would count as unknown.
            .setValidateAfterInactivity(TimeValue.ofMilliseconds(20))
            .build();
    this.http =
        HttpClients.custom()
            .setConnectionManager(
                PoolingHttpClientConnectionManagerBuilder.create()
                    .setDefaultConnectionConfig(connections)
                    .setMaxConnPerRoute(CONNECTIONS)
                    .setMaxConnTotal(4 * CONNECTIONS)
                    .build())
            .setDefaultRequestConfig(
                RequestConfig.custom()
                    .setConnectionKeepAlive(TimeValue.ofSeconds(4))
                    .setProtocolUpgradeEnabled(false)
                    .build())
            .setUserAgent("Switchboard")
            .disableAutomaticRetries()
            .disableRedirectHandling()
            .disableCookieManagement()
            .disableContentCompression()
            .disableAuthCaching()
            .build();
  }

  public Result post(Target target, JsonNode body) {
    return post(target, new StringEntity(Json.write(body), ContentType.APPLICATION_JSON));
  }

  /** The fields go as a form, with objects written as JSON. */
  public Result post(Target target, JsonNode fields, Upload upload) {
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
    return post(target, form.build());
  }

  private Result post(Target target, HttpEntity body) {
    AtomicReference<Reach> reach = new AtomicReference<>(Reach.NO_CONNECTION);
    HttpPost request = new HttpPost(target.uri());
    if (target.bearer()) {
      request.setHeader("Authorization", "Bearer " + target.secret());
    }
    request.setEntity(
        new HttpEntityWrapper(body) {
          @Override
          public void writeTo(OutputStream out) throws IOException {
            reach.set(Reach.PART_OF_REQUEST);
            super.writeTo(out);
            reach.set(Reach.WHOLE_REQUEST);
          }
        });
    // A socket's timeout ends neither a write that blocks nor an answer that drips.
    long millis =
        longestCall.toMillis() + Math.max(0, body.getContentLength()) / SLOWEST_BYTES_PER_MILLI;
    CompletableFuture<Boolean> overdue =
        new CompletableFuture<Boolean>().completeOnTimeout(true, millis, TimeUnit.MILLISECONDS);
    CompletableFuture<Boolean> cancelled = overdue.thenApply(late -> late && request.cancel());
    try {
      return http.execute(request, response -> read(response, target.secret()));
    } catch (IOException | RuntimeException e) {
      String fault =
          overdue.isDone() || cancelled.isDone() ? "it timed out" : ProviderCall.describe(e);
      return new Unanswered(
          "The call to " + target + " failed: " + fault + ".", requireNonNull(reach.get()));
    } finally {
      overdue.complete(false);
    }
  }

  private Answered read(ClassicHttpResponse response, String secret) throws IOException {
    byte[] bytes =
        response.getEntity() == null
            ? new byte[0]
            : response.getEntity().getContent().readNBytes(LONGEST_ANSWER);
    if (response.getCode() / 100 != 2) {
      bytes = ProviderFailure.withoutToken(new String(bytes, UTF_8), secret).getBytes(UTF_8);
    }
    Header wait = response.getFirstHeader("Retry-After");
    Duration retryAfter =
        wait != null && wait.getValue().matches("\\d{1,6}")
            ? Duration.ofSeconds(Long.parseLong(wait.getValue()))
            : Duration.ZERO;
    try {
      return new Answered(response.getCode(), json.read(bytes), retryAfter);
    } catch (UnreadableJson e) {
      return new Answered(response.getCode(), MissingNode.getInstance(), retryAfter);
    }
  }
}
