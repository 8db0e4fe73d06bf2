package dev.switchboard.platform.http;

import dev.switchboard.platform.config.SwitchboardConfig;
import dev.switchboard.platform.json.UntrustedJsonReader;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hc.client5.http.DnsResolver;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/**
 * Executes HTTP calls over a pool of connections. It is built on Apache HttpClient because the
 * JDK's clients may repeat a request by themselves, and do not tell how much of one was written.
 */
@Singleton
public final class OutgoingHttp implements AutoCloseable {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final int MAX_CONNECTIONS_PER_HOST = 1_024;
  private static final int MAX_REDIRECTS = 3;
  private static final int DEFAULT_JSON_NESTING = 200;
  private static final int SLOWEST_UPLOAD_BYTES_PER_MILLI = 200;

  private final CloseableHttpClient client;

  /** This uses no proxy, because a proxy's answer would hide whether a message was sent. */
  private final CloseableHttpClient sendClient;

  private final UntrustedJsonReader json;
  private final Duration sendTimeout;

  @Inject
  OutgoingHttp(UntrustedJsonReader json, SwitchboardConfig config) {
    this(
        defaultClient(ProxySelector.getDefault()),
        defaultClient(null),
        json,
        config.sending().timeout());
  }

  /** Creates a client with the default limits, for code that runs outside CDI. */
  public OutgoingHttp() {
    this(defaultClient(ProxySelector.getDefault()), defaultClient(null));
  }

  private OutgoingHttp(CloseableHttpClient client, CloseableHttpClient sendClient) {
    this(
        client,
        sendClient,
        new UntrustedJsonReader(DEFAULT_JSON_NESTING),
        HttpCall.DEFAULT_READ_TIMEOUT);
  }

  private OutgoingHttp(
      CloseableHttpClient client,
      CloseableHttpClient sendClient,
      UntrustedJsonReader json,
      Duration sendTimeout) {
    this.client = client;
    this.sendClient = sendClient;
    this.json = json;
    this.sendTimeout = sendTimeout;
  }

  /**
   * Creates a client for URLs that users supply. Unless private addresses are allowed, it connects
   * only to addresses that it has checked. It uses no proxy, which would resolve the name again.
   */
  public static OutgoingHttp forUserUrls(Duration connectTimeout, boolean allowPrivate) {
    DnsResolver resolver =
        allowPrivate ? SystemDefaultDnsResolver.INSTANCE : new PublicAddresses.Resolver();
    CloseableHttpClient direct = client(connectTimeout, resolver, null);
    return new OutgoingHttp(direct, direct);
  }

  /** Returns when the headers have arrived. The caller must close the answer. */
  public HttpAnswer open(HttpCall call) throws HttpFailure {
    call.checkWellFormed();
    return call.execute(client, json);
  }

  /**
   * Executes a call that must not take effect twice, such as sending a message. The call gets the
   * configured timeout for sending, and a deadline that grows with the size of its body.
   */
  public SendResult send(HttpCall call) {
    Duration uploadTime = Duration.ofMillis(call.bodyLength() / SLOWEST_UPLOAD_BYTES_PER_MILLI);
    call.readTimeout(sendTimeout).deadline(sendTimeout.plus(CONNECT_TIMEOUT).plus(uploadTime));
    try (HttpAnswer answer = call.execute(sendClient, json)) {
      return answer.toSendResult();
    } catch (HttpFailure e) {
      return new SendResult.Unanswered(e.fault().describe(call.host()), call.reach());
    }
  }

  /**
   * Starts a download, and fails unless it ends in a 200. Redirects are followed only to trusted
   * addresses, because each request may carry a token.
   *
   * @param server what an error calls the server
   */
  public HttpAnswer download(
      String server, String url, Predicate<URI> isTrusted, Function<URI, HttpCall> request)
      throws HttpFailure {
    URI next = parse(url);
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      if (!isTrusted.test(next)) {
        throw HttpFailure.permanent(
            "The file's address is not on one of the provider's hosts, so it was not asked.");
      }
      HttpAnswer answer = open(request.apply(next));
      if (answer.status() == 200) {
        return answer;
      }
      answer.close();
      String location = answer.header("Location");
      if (answer.status() / 100 != 3 || location == null) {
        // Download URLs expire, and the next attempt asks the provider for a new one.
        HttpFailure failure = answer.toFailure(server, null, 0);
        throw answer.status() == 404 ? failure.asRetryable() : failure;
      }
      next = next.resolve(parse(location));
    }
    throw HttpFailure.permanent("The provider redirected more than " + MAX_REDIRECTS + " times.");
  }

  /** Returns true if both addresses have the same scheme, host and port. */
  public static boolean sameOrigin(URI ours, URI other) {
    return ours.getScheme().equalsIgnoreCase(other.getScheme())
        && ours.getHost().equalsIgnoreCase(other.getHost())
        && port(ours) == port(other);
  }

  @Override
  public void close() {
    client.close(CloseMode.IMMEDIATE);
    sendClient.close(CloseMode.IMMEDIATE);
  }

  private static int port(URI uri) {
    int standard = uri.getScheme().equalsIgnoreCase("https") ? 443 : 80;
    return uri.getPort() >= 0 ? uri.getPort() : standard;
  }

  private static URI parse(String url) throws HttpFailure {
    try {
      return new URI(url);
    } catch (URISyntaxException e) {
      throw HttpFailure.permanent("The provider gave an address that is not a valid URL.");
    }
  }

  private static CloseableHttpClient defaultClient(@Nullable ProxySelector proxies) {
    return client(CONNECT_TIMEOUT, SystemDefaultDnsResolver.INSTANCE, proxies);
  }

  private static CloseableHttpClient client(
      Duration connectTimeout, DnsResolver resolver, @Nullable ProxySelector proxies) {
    ConnectionConfig connections =
        ConnectionConfig.custom()
            .setConnectTimeout(Timeout.of(connectTimeout))
            // This bounds the TLS handshake. After that, each call sets its own read timeout.
            .setSocketTimeout(Timeout.of(HttpCall.DEFAULT_READ_TIMEOUT))
            // A request on a connection that the server has closed would have an unknown outcome.
            .setValidateAfterInactivity(TimeValue.ofMilliseconds(20))
            .build();
    Http1Config headerLimits =
        Http1Config.custom().setMaxLineLength(8 << 10).setMaxHeaderCount(100).build();
    return HttpClients.custom()
        .setConnectionManager(
            PoolingHttpClientConnectionManagerBuilder.create()
                .setDnsResolver(resolver)
                .setDefaultConnectionConfig(connections)
                .setConnectionFactory(
                    ManagedHttpClientConnectionFactory.builder().http1Config(headerLimits).build())
                .setMaxConnPerRoute(MAX_CONNECTIONS_PER_HOST)
                .setMaxConnTotal(4 * MAX_CONNECTIONS_PER_HOST)
                .build())
        .setProxySelector(proxies)
        .setUserAgent("Switchboard")
        .evictIdleConnections(HttpCall.KEEP_ALIVE)
        .disableAutomaticRetries()
        .disableRedirectHandling()
        .disableCookieManagement()
        .disableContentCompression()
        .disableAuthCaching()
        .build();
  }
}
