package dev.switchboard.platform.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.switchboard.message.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.function.Predicate;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One blocking request to a provider, and the stream of its answer. It follows no redirect by
 * itself, and another thread may close it. It is built on HttpURLConnection because Java 17's
 * HttpClient cannot time out a body that stalls.
 */
public final class ProviderCall extends InputStream {
  private static final int CONNECT_MILLIS = 10_000;
  private static final int REDIRECTS = 3;
  private static final int LONGEST_QUOTE = 300;

  private final HttpURLConnection connection;
  private final URI uri;
  private final String token;
  private InputStream body = InputStream.nullInputStream();
  private int status;
  private long received;
  private volatile boolean complete;

  /**
   * Prepares a call.
   *
   * @param token kept out of everything that is quoted from the answer
   * @param silence how long the provider may say nothing
   */
  public ProviderCall(URI uri, String token, Duration silence) throws ProviderFailure {
    this.uri = uri;
    this.token = token;
    try {
      connection = (HttpURLConnection) uri.toURL().openConnection();
    } catch (IOException | IllegalArgumentException e) {
      throw ProviderFailure.lasting("The provider's address is not a valid URL.");
    }
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(CONNECT_MILLIS);
    connection.setReadTimeout(Math.toIntExact(silence.toMillis()));
    // Meta refuses downloads without a User-Agent.
    connection.setRequestProperty("User-Agent", "Switchboard");
    connection.setRequestProperty("Accept", "*/*");
  }

  /** Makes the calls of a download. */
  @FunctionalInterface
  public interface Getter {
    ProviderCall get(URI uri) throws ProviderFailure;
  }

  /** Follows redirects, and asks nothing of an address that is not the provider's. */
  public static ProviderCall download(URI start, Predicate<URI> isProviders, Getter getter)
      throws ProviderFailure {
    URI next = start;
    for (int hop = 0; hop <= REDIRECTS; hop++) {
      if (!isProviders.test(next)) {
        throw ProviderFailure.lasting(
            "The file's address is not on one of the provider's hosts, so it was not asked.");
      }
      ProviderCall call = getter.get(next);
      String location = call.connection.getHeaderField("Location");
      if (call.status / 100 != 3 || location == null) {
        return call;
      }
      call.close();
      next = next.resolve(address(location));
    }
    throw ProviderFailure.lasting("The provider redirected more than " + REDIRECTS + " times.");
  }

  public static URI address(String url) throws ProviderFailure {
    try {
      return new URI(url);
    } catch (URISyntaxException e) {
      throw ProviderFailure.lasting("The provider gave an address that is not a valid URL.");
    }
  }

  /** Whether two addresses share their scheme, host and port. */
  public static boolean sameOrigin(URI ours, URI other) {
    return ours.getScheme().equalsIgnoreCase(other.getScheme())
        && ours.getHost().equalsIgnoreCase(other.getHost())
        && port(ours) == port(other);
  }

  public ProviderCall withBearer() throws ProviderFailure {
    if (!token.chars().allMatch(c -> c > ' ' && c < 0x7F)) {
      throw ProviderFailure.lasting("The profile's token holds a character that no token has.");
    }
    connection.setRequestProperty("Authorization", "Bearer " + token);
    return this;
  }

  public ProviderCall get() throws ProviderFailure {
    try {
      status = connection.getResponseCode();
      InputStream answer = status < 400 ? connection.getInputStream() : connection.getErrorStream();
      body = answer == null ? InputStream.nullInputStream() : answer;
      return this;
    } catch (IOException | RuntimeException e) {
      throw broken(e);
    }
  }

  /**
   * The JDK may send it twice on a stale connection, so it suits only calls that can be repeated.
   */
  public ProviderCall post(String json) throws ProviderFailure {
    connection.setDoOutput(true);
    connection.setRequestProperty("Content-Type", "application/json");
    try (OutputStream out = connection.getOutputStream()) {
      out.write(json.getBytes(UTF_8));
    } catch (IOException | RuntimeException e) {
      throw broken(e);
    }
    return get();
  }

  public int status() {
    return status;
  }

  public @Nullable String contentType() {
    return connection.getContentType();
  }

  /** As declared, or -1. */
  public long length() {
    return connection.getContentLengthLong();
  }

  /** The whole of an answer that should be small. It closes the call. */
  public byte[] bytes(int limit) throws ProviderFailure {
    try {
      byte[] bytes = readNBytes(limit + 1);
      if (bytes.length > limit) {
        throw ProviderFailure.passing(
            uri.getHost() + " answered with more than " + limit + " bytes.");
      }
      return bytes;
    } catch (IOException e) {
      throw broken(e);
    } finally {
      close();
    }
  }

  /**
   * Describes this answer as a refusal, in the provider's words if it gave any. It closes the call.
   */
  public ProviderFailure refusal(String provider, @Nullable String words, long retryAfterSeconds) {
    String header = String.valueOf(connection.getHeaderField("Retry-After"));
    long pause =
        Math.max(retryAfterSeconds, header.matches("\\d{1,9}") ? Long.parseLong(header) : 0);
    close();
    String quote =
        words == null
            ? "."
            : ": "
                + Text.cut(
                    ProviderFailure.withoutToken(words, token).replaceAll("\\p{Cc}", " "),
                    LONGEST_QUOTE);
    return ProviderFailure.answered(
        provider + " answered " + status + quote + (quote.endsWith(".") ? "" : "."),
        status,
        Duration.ofSeconds(pause));
  }

  @Override
  public int read() throws ProviderFailure {
    byte[] one = new byte[1];
    return read(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws ProviderFailure {
    int count;
    try {
      count = body.read(target, offset, length);
    } catch (IOException | RuntimeException e) {
      throw broken(e);
    }
    received += Math.max(count, 0);
    if (count < 0 && status / 100 == 2 && received < length()) {
      throw ProviderFailure.passing("The answer of " + uri.getHost() + " broke off.");
    }
    complete = count < 0;
    return count;
  }

  /** A connection that was read to its end is kept for the next call. */
  @Override
  public void close() {
    if (!complete) {
      connection.disconnect();
    }
  }

  private ProviderFailure broken(Exception cause) {
    close();
    if (cause instanceof ProviderFailure described) {
      return described;
    }
    return ProviderFailure.passing(
        "The call to " + uri.getHost() + " failed: " + describe(cause) + ".");
  }

  /** An exception's own words may quote the URL, and so a token. */
  static String describe(Exception cause) {
    if (cause instanceof SocketTimeoutException) {
      return "it timed out";
    }
    if (cause instanceof UnknownHostException) {
      return "the name is unknown";
    }
    if (cause instanceof ConnectException) {
      return "it takes no connection";
    }
    return cause instanceof SSLException ? "TLS failed" : "the connection broke";
  }

  private static int port(URI uri) {
    if (uri.getPort() >= 0) {
      return uri.getPort();
    }
    return uri.getScheme().equalsIgnoreCase("https") ? 443 : 80;
  }
}
