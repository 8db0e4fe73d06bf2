package dev.switchboard.release;

import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Starts a jar that can resolve no name but the machine's own. */
final class OfflineNode {
  private OfflineNode() {}

  /** A build that misreads a stored address would otherwise call the real provider. */
  static Node start(Path jar, Path folder, Map<String, String> settings) throws IOException {
    Path hosts =
        Files.writeString(
            folder.resolve("hosts"),
            "127.0.0.1 localhost " + InetAddress.getLocalHost().getHostName() + "\n");
    List<String> options = new ArrayList<>(Node.QUICK_START);
    options.add("-Djdk.net.hosts.file=" + hosts);
    return Scratch.closeAtExit(Node.launch(List.of(), options, jar, folder, settings)).ready();
  }
}
