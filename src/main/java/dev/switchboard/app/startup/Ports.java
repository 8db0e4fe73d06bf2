package dev.switchboard.app.startup;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Checks a port before a server binds it, so that a conflict gets a helpful message. */
public final class Ports {
  public static final String LOOPBACK = "127.0.0.1";

  private Ports() {}

  public static int free() {
    return requireFree(LOOPBACK, 0, "a port");
  }

  /** Returns the port if it is free, or any free port for 0. An error names the variable. */
  public static int requireFree(String host, int port, String variable) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(host, port));
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new StartupFailure(
          "Port %d on %s is taken or out of reach (%s); stop what uses it, or set %s to another port."
              .formatted(port, host, e.getMessage(), variable),
          e);
    }
  }
}
