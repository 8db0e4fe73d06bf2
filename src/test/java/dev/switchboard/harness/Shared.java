package dev.switchboard.harness;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** One node that all tests share, with its embedded servers. Each test uses its own profiles. */
public final class Shared {
  public static final String ROOT = "stubber.systems.notifications";
  public static final Node NODE = start();
  public static final Http HTTP = NODE.http();
  public static final Consumed KAFKA = new Consumed(NODE);

  private static final AtomicInteger names = new AtomicInteger();

  private Shared() {}

  public static String uniqueName(String prefix) {
    return prefix + "-" + names.incrementAndGet();
  }

  private static Node start() {
    Path folder = Scratch.folder();
    Node node =
        Node.launch(
            folder,
            Map.of(
                "SWITCHBOARD_IMAP_TIMEOUT",
                "3s",
                "SWITCHBOARD_RETENTION_INTERVAL",
                "500ms",
                "SWITCHBOARD_LOG_FAULT_TEXT",
                "true",
                "SWITCHBOARD_DELIVERY_ALLOW_PRIVATE",
                "true",
                "SWITCHBOARD_DELIVERY_RETRY_WAITS",
                "50ms,50ms",
                "SWITCHBOARD_STUB_URL",
                "https://stubs.example"),
            "--demo");
    Scratch.closeAtExit(node);
    node.ready().awaitOutput("keeps serving");
    return node;
  }
}
