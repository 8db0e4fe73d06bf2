package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.NODE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** A drill, because a body counts as stalled only after 30 seconds. */
class StalledMailDrill {
  private final Inbox inbox = Inbox.create();

  @Test
  void aBodyThatStallsGets503OnlyOnSendGridsRoute() throws IOException {
    try (Socket small = begin("sendgrid", 1000);
        Socket large = begin("sendgrid", 1 << 20);
        Socket raw = begin("raw", 1000)) {
      for (Socket sendGrid : List.of(small, large)) {
        assertThat(head(sendGrid)).startsWith("http/1.1 503").contains("retry-after");
      }
      assertThat(head(raw)).startsWith("http/1.1 408");
    }
    assertThat(inbox.log("")).isEmpty();
  }

  private Socket begin(String route, int length) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), NODE.port);
    socket.setSoTimeout(90_000);
    String login = Base64.getEncoder().encodeToString(("any:" + Inbox.SECRET).getBytes(UTF_8));
    String request =
        String.join(
            "\r\n",
            "POST /webhooks/email/" + inbox.name() + "/" + route + " HTTP/1.1",
            "Host: localhost",
            "Authorization: Basic " + login,
            "Content-Length: " + length,
            "",
            "The first bytes");
    socket.getOutputStream().write(request.getBytes(UTF_8));
    return socket;
  }

  private static String head(Socket socket) throws IOException {
    var in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    return String.join("\n", in.lines().takeWhile(line -> !line.isEmpty()).toList())
        .toLowerCase(Locale.ROOT);
  }
}
