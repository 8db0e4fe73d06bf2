package dev.switchboard.provider.email.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.switchboard.harness.TcpRelay;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * The network between Switchboard and an IMAP server on loopback. It can drop, go silent or meddle.
 */
final class Line implements AutoCloseable {
  /** What clients have sent. */
  final List<String> commands = new CopyOnWriteArrayList<>();

  final Set<Socket> clients;
  volatile Predicate<String> dropsOn = command -> false;
  volatile UnaryOperator<String> toServer = text -> text;
  volatile UnaryOperator<String> toClient = text -> text;

  private final Set<Socket> silenced = ConcurrentHashMap.newKeySet();
  private final TcpRelay relay;

  Line(int serverPort) {
    relay =
        new TcpRelay(
            serverPort,
            client -> passage(client, this::command),
            client -> passage(client, text -> toClient.apply(text)));
    clients = relay.clients;
  }

  int port() {
    return relay.port;
  }

  long sent(String word) {
    return commands.stream().filter(command -> command.contains(word)).count();
  }

  void drop() {
    relay.cut();
  }

  /** Open connections stay open and carry nothing more. */
  void silence() {
    silenced.addAll(clients);
  }

  @Override
  public void close() throws IOException {
    relay.close();
  }

  private interface Change {
    String apply(String text) throws IOException;
  }

  private String command(String text) throws IOException {
    commands.add(text);
    if (dropsOn.test(text)) {
      throw new IOException("The line drops");
    }
    return toServer.apply(text);
  }

  private TcpRelay.Forwarder passage(Socket client, Change change) {
    return (bytes, length, out) -> {
      String text = change.apply(new String(bytes, 0, length, ISO_8859_1));
      if (!silenced.contains(client)) {
        out.write(text.getBytes(ISO_8859_1));
      }
    };
  }
}
