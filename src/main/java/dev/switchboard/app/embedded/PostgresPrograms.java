package dev.switchboard.app.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.security.auth.module.UnixSystem;
import dev.switchboard.app.startup.StartupFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Runs PostgreSQL's programs in their folder. They refuse to run as root, so root steps aside. */
final class PostgresPrograms {
  private static final int NOBODY = 65_534;

  private final Path bin;
  private final Path folder;
  private final List<String> asOwner;

  PostgresPrograms(Path bin, Path folder) throws IOException {
    this.bin = bin;
    this.folder = folder;
    this.asOwner = new UnixSystem().getUid() == 0 ? stepAside(folder) : List.of();
  }

  /** Fails with the program's last words. */
  void run(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(asOwner);
    command.add(bin.resolve(program).toString());
    command.addAll(List.of(arguments));
    execute(command, folder);
  }

  /** Files that root has written become readable to the account that runs the server. */
  void handOver(Path file) throws IOException {
    Files.setAttribute(file, "unix:uid", Files.getAttribute(folder, "unix:uid"));
  }

  /**
   * A user namespace leaves the files root's own. Where containers forbid one, nobody takes over.
   */
  private static List<String> stepAside(Path folder) throws IOException {
    if (Files.getAttribute(folder, "unix:uid").equals(0)) {
      try {
        execute(List.of("unshare", "--user", "true"), folder);
        return List.of("unshare", "--user");
      } catch (IOException forbidden) {
        execute(List.of("chown", "-R", Integer.toString(NOBODY), "."), folder);
      }
    }
    return List.of(
        "setpriv",
        "--reuid=" + Files.getAttribute(folder, "unix:uid"),
        "--regid=" + NOBODY,
        "--clear-groups");
  }

  private static void execute(List<String> command, Path folder) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    // The user's own PGPORT or locale would change the server, and it has no use for the keys.
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().put("LC_ALL", "C");
    Process process = builder.start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          StartupFailure.oneLine(output.substring(Math.max(0, output.length() - 300))));
    }
  }
}
