package dev.switchboard.app.embedded;

import static java.util.Objects.requireNonNull;

import dev.switchboard.app.startup.StartupFailure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;

/** The folder of the embedded servers and generated keys. One process holds it at a time. */
public final class DataFolder implements AutoCloseable {
  private final Path root;
  private final FileChannel lock;

  private DataFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** Locks the folder. The operating system releases the lock however the process ends. */
  public static DataFolder claim(Path folder) {
    try {
      Path root =
          Files.isDirectory(folder)
              ? folder.toRealPath()
              : Files.createDirectories(folder).toRealPath();
      FileChannel channel =
          FileChannel.open(
              root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() == null) {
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

  /** Returns the secret in this file. A missing one is generated, readable only by its owner. */
  public String secret(String name) {
    Path file = resolve(name);
    try {
      if (!Files.exists(file)) {
        byte[] random = new byte[32];
        new SecureRandom().nextBytes(random);
        Path temporary = Files.createTempFile(root, name, ".new");
        Files.writeString(
            temporary,
            HexFormat.of().formatHex(random) + "\n",
            StandardOpenOption.WRITE,
            StandardOpenOption.SYNC);
        moveDurably(temporary, file);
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

  /** Renames a finished file or folder into place, so that a crash never leaves a partial one. */
  static void moveDurably(Path temporary, Path target) throws IOException {
    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel parent = FileChannel.open(requireNonNull(target.getParent()))) {
      parent.force(true);
    }
  }

  private static StartupFailure unwritable(Path folder, IOException cause) {
    return new StartupFailure(
        "The data folder %s cannot be written (%s: %s); make it writable, or set SWITCHBOARD_DATA_DIR to a folder that is."
            .formatted(folder, cause.getClass().getSimpleName(), cause.getMessage()),
        cause);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
