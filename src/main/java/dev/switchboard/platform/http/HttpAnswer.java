package dev.switchboard.platform.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.switchboard.message.Text;
import dev.switchboard.platform.json.UnreadableJson;
import dev.switchboard.platform.json.UntrustedJsonReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.Header;
import org.jspecify.annotations.Nullable;

/** The status and headers of an answer, and the stream of its body. */
public final class HttpAnswer extends FilterInputStream {
  private static final int MAX_SEND_ANSWER_BYTES = 1 << 20;
  private static final int MAX_QUOTE_LENGTH = 300;

  private final HttpCall call;
  private final ClassicHttpResponse response;
  private final UntrustedJsonReader json;

  HttpAnswer(HttpCall call, ClassicHttpResponse response, UntrustedJsonReader json)
      throws IOException {
    super(
        response.getEntity() == null
            ? InputStream.nullInputStream()
            : response.getEntity().getContent());
    this.call = call;
    this.response = response;
    this.json = json;
  }

  public int status() {
    return response.getCode();
  }

  public @Nullable String header(String name) {
    Header header = response.getFirstHeader(name);
    return header == null ? null : header.getValue();
  }

  /** Returns the declared length of the body, or -1. */
  public long length() {
    return response.getEntity() == null ? -1 : response.getEntity().getContentLength();
  }

  /** Reads the whole body and closes the call. A body over the limit is a failure. */
  public byte[] bytes(int limit) throws HttpFailure {
    byte[] bytes = readAndClose(limit + 1);
    if (bytes.length > limit) {
      throw HttpFailure.retryable(call.host() + " answered with more than " + limit + " bytes.");
    }
    return bytes;
  }

  /** Reads the body as {@link #bytes} does, and returns a missing node if it is not JSON. */
  public JsonNode json(int limit) throws HttpFailure {
    return parse(bytes(limit));
  }

  /**
   * Describes this answer as a failure.
   *
   * @param message the server's own explanation, from which the call's secrets are removed
   * @param retryAfterSeconds a delay that the body asks for, if it is longer than the header's
   */
  public HttpFailure toFailure(String server, @Nullable String message, long retryAfterSeconds) {
    String quote =
        message == null
            ? ""
            : ": " + Text.cut(call.redact(message).replaceAll("\\p{Cc}", " "), MAX_QUOTE_LENGTH);
    return HttpFailure.answered(
        server + " answered " + status() + quote + (quote.endsWith(".") ? "" : "."),
        status(),
        Duration.ofSeconds(Math.max(retryAfterSeconds, retryAfterSeconds("\\d{1,9}"))));
  }

  @Override
  public int read() throws HttpFailure {
    byte[] one = new byte[1];
    return read(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws HttpFailure {
    try {
      return in.read(target, offset, length);
    } catch (IOException | RuntimeException e) {
      HttpFailure failure = call.fail(e);
      throw e instanceof ConnectionClosedException && failure.fault() == HttpFailure.Fault.BROKEN
          ? HttpFailure.retryable("The answer of " + call.host() + " broke off.")
          : failure;
    }
  }

  /** Apache's own stream is not closed, because it would first read the rest of the body. */
  @Override
  public void close() {
    call.close();
  }

  SendResult.Answered toSendResult() throws HttpFailure {
    byte[] body = readAndClose(MAX_SEND_ANSWER_BYTES);
    String text = new String(body, UTF_8);
    if (status() / 100 != 2) {
      text = call.redact(text);
      body = text.getBytes(UTF_8);
    }
    return new SendResult.Answered(
        status(), parse(body), text, Duration.ofSeconds(retryAfterSeconds("\\d{1,6}")));
  }

  private byte[] readAndClose(int maxBytes) throws HttpFailure {
    try {
      return readNBytes(maxBytes);
    } catch (IOException e) {
      throw e instanceof HttpFailure failure ? failure : call.fail(e);
    } finally {
      close();
    }
  }

  private JsonNode parse(byte[] body) {
    try {
      return json.read(body);
    } catch (UnreadableJson e) {
      return MissingNode.getInstance();
    }
  }

  private long retryAfterSeconds(String acceptedDigits) {
    String value = header("Retry-After");
    return value != null && value.matches(acceptedDigits) ? Long.parseLong(value) : 0;
  }
}
