package dev.switchboard.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;

/** A stopped node's data folder as a tar.xz file. */
final class FolderArchive {
  /** The jar unpacks the programs again, and a log names the writer's machine. */
  private static final List<String> LEFT_OUT =
      List.of("postgres-programs", "postgres/server.log", "postgres/data/postmaster.opts");

  private FolderArchive() {}

  static void pack(Path folder, Path archive) throws IOException {
    LZMA2Options options = new LZMA2Options();
    // A cluster holds three nearly equal databases, which a dictionary of this size spans.
    options.setDictSize(32 << 20);
    try (Stream<Path> paths = Files.walk(folder);
        TarArchiveOutputStream tar =
            new TarArchiveOutputStream(
                new XZOutputStream(Files.newOutputStream(archive), options))) {
      tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (Path path : paths.skip(1).sorted().toList()) {
        Path name = folder.relativize(path);
        if (LEFT_OUT.stream().noneMatch(name::startsWith)) {
          tar.putArchiveEntry(new TarArchiveEntry(path, name.toString()));
          if (Files.isRegularFile(path)) {
            Files.copy(path, tar);
          }
          tar.closeArchiveEntry();
        }
      }
    }
  }

  static void unpack(Path archive, Path folder) throws IOException {
    Files.createDirectories(folder);
    try (TarArchiveInputStream tar =
        new TarArchiveInputStream(new XZInputStream(Files.newInputStream(archive)))) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        Path path = entry.resolveIn(folder);
        if (entry.isDirectory()) {
          Files.createDirectories(path);
        } else {
          Files.copy(tar, path);
        }
      }
    }
  }
}
