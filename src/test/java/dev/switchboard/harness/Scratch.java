package dev.switchboard.harness;

import java.io.File;
import java.nio.file.Path;
import java.util.Deque;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.commons.io.FileUtils;
import org.assertj.core.util.Files;

/** Cleans up folders and processes when the tests end, the newest first. */
public final class Scratch {
  private static final Deque<AutoCloseable> leftovers = new ConcurrentLinkedDeque<>();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Scratch::clear));
  }

  private Scratch() {}

  public static Path folder() {
    File folder = Files.newFolder(Files.temporaryFolderPath() + "switchboard-" + UUID.randomUUID());
    closeAtExit(() -> FileUtils.deleteDirectory(folder));
    return folder.toPath();
  }

  public static <T extends AutoCloseable> T closeAtExit(T resource) {
    leftovers.push(resource);
    return resource;
  }

  private static void clear() {
    for (AutoCloseable leftover : leftovers) {
      try {
        leftover.close();
      } catch (Exception e) {
        System.err.println("Left behind: " + e);
      }
    }
  }
}
