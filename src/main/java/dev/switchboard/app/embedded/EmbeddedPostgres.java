package dev.switchboard.app.embedded;

import dev.switchboard.app.startup.Ports;
import dev.switchboard.app.startup.StartupFailure;
import dev.switchboard.platform.concurrent.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Optional;
import org.apache.commons.io.FileUtils;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Runs PostgreSQL in the data folder, on loopback with a password, and restarts it if it dies. */
public final class EmbeddedPostgres implements AutoCloseable {
  public static final String USER = "switchboard";

  private static final Logger LOG = Logger.getLogger(EmbeddedPostgres.class);
  private static final String SETTINGS =
      """
      # Written at every start. Your own settings go in postgresql.auto.conf (ALTER SYSTEM).
      listen_addresses = '127.0.0.1'
      unix_socket_directories = ''
      fsync = on
      synchronous_commit = on
      shared_buffers = 512MB
      max_wal_size = 4GB
      log_checkpoints = off
      log_error_verbosity = terse
      """;

  private final DataFolder data;
  private final int port;
  // The watchdog runs before Quarkus starts and after it stops, so it cannot be @Scheduled.
  private final Workers watchdog = new Workers("postgres-watchdog", 1);
  private @Nullable PostgresPrograms programs;
  private boolean closed;

  public EmbeddedPostgres(DataFolder data, int port) {
    this.data = data;
    this.port = port;
  }

  public String jdbcUrl() {
    return "jdbc:postgresql://" + Ports.LOOPBACK + ":" + port + "/postgres";
  }

  public String password() {
    return data.secret("postgres-password");
  }

  public synchronized void start() {
    if (closed) {
      return;
    }
    try {
      PostgresPrograms tools =
          new PostgresPrograms(PostgresBinaries.unpack(data), data.privateFolder("postgres"));
      programs = tools;
      if (!Files.isDirectory(file("data"))) {
        create(tools);
      }
      // A Switchboard that was killed leaves its server running on the old port.
      stopServer(tools);
      tools.giveToOwner(
          Files.writeString(file("data/switchboard.conf"), SETTINGS + "port = " + port + "\n"));
      startServer(tools);
      watchdog.every(Duration.ofSeconds(2), () -> restartIfDead(tools));
    } catch (IOException e) {
      throw new StartupFailure(
          "The embedded PostgreSQL did not start ("
              + e.getMessage()
              + "); see "
              + file("server.log")
              + ", or set SWITCHBOARD_DATA_DIR to a folder that it can reach and write.",
          e);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    watchdog.stop(Duration.ZERO);
    if (programs != null) {
      stopServer(programs);
    }
  }

  private void create(PostgresPrograms tools) throws IOException {
    FileUtils.deleteDirectory(file("new").toFile());
    tools.giveToOwner(Files.writeString(file("password"), password()));
    tools.run(
        "initdb",
        "-D",
        "new",
        "-U",
        USER,
        "--pwfile=password",
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--locale=C",
        "--data-checksums");
    Files.delete(file("password"));
    Files.writeString(
        file("new/postgresql.conf"),
        "include 'switchboard.conf'\n",
        StandardOpenOption.APPEND,
        StandardOpenOption.SYNC);
    DataFolder.moveDurably(file("new"), file("data"));
  }

  private void startServer(PostgresPrograms tools) throws IOException {
    // After a reboot or in a copied folder, the recorded pid may belong to an unrelated process.
    if (recordedProcess().isPresent()) {
      Files.delete(file("data/postmaster.pid"));
    }
    Files.setPosixFilePermissions(file("data"), PosixFilePermissions.fromString("rwx------"));
    tools.run("pg_ctl", "start", "-D", "data", "-l", "server.log", "--wait", "--timeout=600");
  }

  private void stopServer(PostgresPrograms tools) throws IOException {
    if (isRunning()) {
      tools.run("pg_ctl", "stop", "-D", "data", "--mode=fast", "--wait");
    }
  }

  private synchronized void restartIfDead(PostgresPrograms tools) {
    try {
      if (!closed && !isRunning()) {
        LOG.warn("The embedded PostgreSQL has stopped, and is being started again");
        startServer(tools);
      }
    } catch (IOException e) {
      LOG.errorf("The embedded PostgreSQL did not start: %s", e.getMessage());
    }
  }

  /** Each data folder has its own copy of the programs, so their path identifies this server. */
  private boolean isRunning() throws IOException {
    return recordedProcess()
        .flatMap(process -> process.info().command())
        .filter(command -> Path.of(command).startsWith(data.resolve("postgres-programs")))
        .isPresent();
  }

  private Optional<ProcessHandle> recordedProcess() throws IOException {
    try {
      String pid = Files.readString(file("data/postmaster.pid")).lines().findFirst().orElse("");
      return pid.matches("\\d{1,9}") ? ProcessHandle.of(Long.parseLong(pid)) : Optional.empty();
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  private Path file(String name) {
    return data.resolve("postgres").resolve(name);
  }
}
