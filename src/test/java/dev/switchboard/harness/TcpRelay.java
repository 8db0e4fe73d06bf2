package dev.switchboard.harness;

import dev.switchboard.platform.concurrent.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.function.Function;

/** Passes connections on to a test's own server on loopback. */
public final class TcpRelay implements AutoCloseable {
  private static final ThreadFactory THREADS = Threads.named("tcp-relay");
  private static final Forwarder UNCHANGED = (bytes, length, out) -> out.write(bytes, 0, length);

  public final int port = FreePort.next();
  public final Set<Socket> clients = ConcurrentHashMap.newKeySet();

  private final ServerSocket listener;
  private volatile int serverPort;

  /** Forwards bytes in one direction of a connection. If it throws, the connection is closed. */
  public interface Forwarder {
    void carry(byte[] bytes, int length, OutputStream out) throws IOException, InterruptedException;
  }

  /** Passes every byte on unchanged. */
  public TcpRelay(int serverPort) {
    this(serverPort, client -> UNCHANGED, client -> UNCHANGED);
  }

  /** Each function is given a new client's socket. */
  public TcpRelay(
      int serverPort, Function<Socket, Forwarder> toServer, Function<Socket, Forwarder> toClient) {
    this.serverPort = serverPort;
    try {
      listener = new ServerSocket(port, 200, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    THREADS.newThread(() -> accept(toServer, toClient)).start();
  }

  /** New connections go to this port. The open ones stay where they are. */
  public void pointAt(int port) {
    serverPort = port;
  }

  /** Closes every connection. New ones work. */
  public void cut() {
    clients.forEach(this::hangUp);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
  }

  private void accept(Function<Socket, Forwarder> toServer, Function<Socket, Forwarder> toClient) {
    while (!listener.isClosed()) {
      Socket client = null;
      try {
        client = listener.accept();
        Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
        clients.add(client);
        pump(client, server, toServer.apply(client));
        pump(server, client, toClient.apply(client));
      } catch (IOException serverIsAway) {
        if (client != null) {
          hangUp(client);
        }
      }
    }
  }

  private void pump(Socket from, Socket to, Forwarder passage) {
    THREADS
        .newThread(
            () -> {
              byte[] bytes = new byte[32 << 10];
              try {
                to.setTcpNoDelay(true);
                InputStream in = from.getInputStream();
                for (int length = in.read(bytes); length > 0; length = in.read(bytes)) {
                  passage.carry(bytes, length, to.getOutputStream());
                }
              } catch (IOException | InterruptedException ended) {
                // However it ends, both sides are closed below.
              }
              hangUp(from);
              hangUp(to);
            })
        .start();
  }

  private void hangUp(Socket socket) {
    clients.remove(socket);
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
