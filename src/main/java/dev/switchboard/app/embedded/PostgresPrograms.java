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

/** Runs PostgreSQL's programs. They refuse to run as root, so root runs them as another user. */
final class PostgresPrograms {
  private static final int NOBODY_ID = 65_534;

  private final Path bin;
  private final Path folder;
  private final List<String> commandPrefix;

  PostgresPrograms(Path bin, Path folder) throws IOException {
    this.bin = bin;
    this.folder = folder;
    this.commandPrefix = new UnixSystem().getUid() == 0 ? withoutRoot(folder) : List.of();
  }

  /** If the program fails, the exception holds the end of its output. */
  void run(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(commandPrefix);
    command.add(bin.resolve(program).toString());
    command.addAll(List.of(arguments));
    execute(command, folder);
  }

  /** Gives a file to the owner of the folder, so that the server can read what root has written. */
  void giveToOwner(Path file) throws IOException {
    Files.setAttribute(file, "unix:uid", Files.getAttribute(folder, "unix:uid"));
  }

  /**
   * Returns a command prefix that runs a program as another user. A user namespace is preferred,
   * because root keeps its files. Where containers forbid one, the user {@code nobody} gets them.
   */
  private static List<String> withoutRoot(Path folder) throws IOException {
    if (Files.getAttribute(folder, "unix:uid").equals(0)) {
      try {
        execute(List.of("unshare", "--user", "true"), folder);
        return List.of("unshare", "--user");
      } catch (IOException forbidden) {
        execute(List.of("chown", "-R", Integer.toString(NOBODY_ID), "."), folder);
      }
    }
    return List.of(
        "setpriv",
        "--reuid=" + Files.getAttribute(folder, "unix:uid"),
        "--regid=" + NOBODY_ID,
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
