package dev.switchboard.bus.webhook;

import dev.switchboard.platform.http.PublicAddresses;
import io.netty.util.NetUtil;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The parsed URL of a webhook. The target is its path and query. */
public record Endpoint(boolean tls, String host, int port, String target) {
  static final String NOT_PUBLIC =
      "is a loopback, private or link-local address; SWITCHBOARD_DELIVERY_ALLOW_PRIVATE=true allows"
          + " those";
  private static final int MAX_LENGTH = 2048;

  /** {@link URI} rejects a host with an underscore, but Docker Compose services have such names. */
  private static final Pattern HOST_WITH_UNDERSCORE =
      Pattern.compile("([\\w.-]*_[\\w.-]*+)(?::(\\d{1,5}))?");

  /** Throws an IllegalArgumentException whose message shows a valid URL. */
  public static Endpoint parse(String url) {
    if (url.length() > MAX_LENGTH) {
      throw invalid("is longer than the limit of " + MAX_LENGTH + " characters");
    }
    URI uri;
    try {
      uri = new URI(new URI(url).toASCIIString());
    } catch (URISyntaxException e) {
      throw invalid("is not a URL");
    }
    boolean tls = "https".equalsIgnoreCase(uri.getScheme());
    if (!tls && !"http".equalsIgnoreCase(uri.getScheme())) {
      throw invalid("must start with https:// or http://");
    }
    if (uri.getRawUserInfo() != null) {
      throw invalid("must not hold a user name or password; the signature proves who calls");
    }
    String host = uri.getHost();
    int port = uri.getPort();
    Matcher authority =
        HOST_WITH_UNDERSCORE.matcher(Objects.requireNonNullElse(uri.getRawAuthority(), ""));
    if (host == null && authority.matches()) {
      host = authority.group(1);
      port = authority.group(2) == null ? -1 : Integer.parseInt(authority.group(2));
    }
    if (host == null || port == 0 || port > 65_535) {
      throw invalid("has no valid host and port");
    }
    String path = uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
    return new Endpoint(
        tls,
        host.toLowerCase(Locale.ROOT),
        port > 0 ? port : (tls ? 443 : 80),
        uri.getRawQuery() == null ? path : path + "?" + uri.getRawQuery());
  }

  URI uri() {
    String authority = port == (tls ? 443 : 80) ? host : host + ":" + port;
    return URI.create((tls ? "https://" : "http://") + authority + target);
  }

  /** Rejects a host that is a private IP address. A name is checked at every attempt instead. */
  public void requireNoPrivateLiteral() {
    byte[] literal = NetUtil.createByteArrayFromIpAddressString(host);
    if (literal != null && !PublicAddresses.contains(literal)) {
      throw new IllegalArgumentException(NOT_PUBLIC);
    }
  }

  private static IllegalArgumentException invalid(String fault) {
    return new IllegalArgumentException(
        fault + ". A valid one is https://example.com/hooks/orders");
  }
}
