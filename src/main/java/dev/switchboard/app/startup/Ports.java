package dev.switchboard.app.startup;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Finds out about ports before a server fails on one with a page of stack trace. */
public final class Ports {
  public static final String LOOPBACK = "127.0.0.1";

  private Ports() {}

  public static int free() {
    return requireFree(LOOPBACK, 0, "a port");
  }

  /** The port itself, or a free one for 0. */
  public static int requireFree(String host, int port, String variable) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(host, port));
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new StartupFailure(
          "Port "
              + port
              + " on "
              + host
              + " is taken or out of reach ("
              + e.getMessage()
              + "); stop what uses it, or set "
              + variable
              + " to another port.",
          e);
    }
  }
}
