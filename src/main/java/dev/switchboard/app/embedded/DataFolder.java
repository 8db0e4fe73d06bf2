package dev.switchboard.app.embedded;

import static java.util.Objects.requireNonNull;

import dev.switchboard.app.startup.StartupFailure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.stream.Stream;

/** The folder of the embedded servers and generated keys. One process holds it at a time. */
public final class DataFolder implements AutoCloseable {
  private final Path root;
  private final FileChannel lock;

  private DataFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** The system frees the lock however the process ends. */
  public static DataFolder claim(Path folder) {
    try {
      Path root =
          Files.isDirectory(folder)
              ? folder.toRealPath()
              : Files.createDirectories(folder).toRealPath();
      FileChannel channel =
          FileChannel.open(
              root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      FileLock held = channel.tryLock();
      if (held == null) {
        channel.close();
        throw new StartupFailure(
            "Another Switchboard is using the data folder "
                + root
                + "; stop it, or set SWITCHBOARD_DATA_DIR to another folder.");
      }
      return new DataFolder(root, channel);
    } catch (IOException e) {
      throw unwritable(folder, e);
    }
  }

  public Path resolve(String name) {
    return root.resolve(name);
  }

  /** A random value in a file that only its owner can read, made on first use. */
  public String secret(String name) {
    Path file = resolve(name);
    try {
      if (!Files.exists(file)) {
        byte[] random = new byte[32];
        new SecureRandom().nextBytes(random);
        Path draft = Files.createTempFile(root, name, ".new");
        Files.writeString(
            draft,
            HexFormat.of().formatHex(random) + "\n",
            StandardOpenOption.WRITE,
            StandardOpenOption.SYNC);
        moveDurably(draft, file);
      }
      return Files.readString(file).strip();
    } catch (IOException e) {
      throw unwritable(root, e);
    }
  }

  Path privateFolder(String name) throws IOException {
    return Files.createDirectories(
        resolve(name),
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
  }

  /** Things are made under another name and then moved, so that a crash leaves no half of one. */
  static void moveDurably(Path draft, Path target) throws IOException {
    Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel parent = FileChannel.open(requireNonNull(target.getParent()))) {
      parent.force(true);
    }
  }

  static void deleteTree(Path tree) throws IOException {
    if (Files.exists(tree)) {
      try (Stream<Path> paths = Files.walk(tree)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  static StartupFailure unwritable(Path folder, IOException cause) {
    return new StartupFailure(
        "The data folder "
            + folder
            + " cannot be written ("
            + cause.getClass().getSimpleName()
            + ": "
            + cause.getMessage()
            + "); make it writable, or set SWITCHBOARD_DATA_DIR to a folder that is.",
        cause);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
