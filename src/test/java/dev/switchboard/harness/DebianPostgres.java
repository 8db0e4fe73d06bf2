package dev.switchboard.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The system's own PostgreSQL and PgBouncer programs, run on a scratch folder and on loopback. */
public final class DebianPostgres implements AutoCloseable {
  private static final String PASSWORD = "postgres-hunter2";
  private static final Path PROGRAMS = Path.of("/usr/lib/postgresql");
  private static final Path PGBOUNCER = Path.of("/usr/sbin/pgbouncer");

  public final int port = FreePort.next();
  private final Path folder = Scratch.folder();
  private final Path bin;
  private final Child server;

  public static boolean isInstalled() {
    return Files.isDirectory(PROGRAMS) && Files.isExecutable(PGBOUNCER);
  }

  public DebianPostgres() throws IOException {
    this(
        "initdb",
        "-D",
        "data",
        "-U",
        "admin",
        "--pwfile=password",
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--no-sync");
    asAdmin("postgres", "create role switchboard login password '" + PASSWORD + "'");
  }

  /** Starts a server on the data folder that this program makes. */
  private DebianPostgres(String program, String... arguments) throws IOException {
    try (Stream<Path> versions = Files.list(PROGRAMS)) {
      bin = versions.max(Comparator.naturalOrder()).orElseThrow().resolve("bin");
    }
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    Files.writeString(folder.resolve("password"), PASSWORD);
    run(program, arguments);
    server =
        start(
            bin.resolve("postgres"),
            "-D",
            "data",
            "-p",
            Integer.toString(port),
            "-h",
            "127.0.0.1",
            "-k",
            "");
    Scratch.closeAtExit(this);
    server.awaitOutput("database system is ready to accept");
  }

  /** Starts a streaming standby, which every later commit here waits for. */
  public DebianPostgres startSynchronousStandby() throws IOException {
    DebianPostgres standby =
        new DebianPostgres(
            "pg_basebackup",
            "--pgdata=data",
            "--port=" + port,
            "--username=admin",
            "--write-recovery-conf",
            "--checkpoint=fast",
            "--no-sync");
    set("synchronous_standby_names", "*");
    // The standby takes on that role with its next reply, which a write brings about.
    asAdmin("postgres", "comment on database postgres is 'replicated'");
    server.awaitOutput("is now a synchronous standby");
    return standby;
  }

  public void promote() {
    asAdmin("postgres", "select pg_promote()");
  }

  /** Stops the server at once, without a checkpoint. */
  public void crash() {
    server.signal("QUIT");
    server.awaitExit();
  }

  /** Changes a setting of the whole server, for the open sessions too. */
  public void set(String name, String value) {
    asAdmin("postgres", "alter system set " + name + " = '" + value + "'");
    asAdmin("postgres", "select pg_reload_conf()");
  }

  public void asAdmin(String database, String statement) {
    run("psql", "-U", "admin", "-d", database, "-c", statement);
  }

  /** Creates a database whose owner has no other privileges. */
  public Postgres createDatabase(String name) {
    run("createdb", "-U", "admin", "-O", "switchboard", name);
    return at(port, name);
  }

  public static Postgres at(int port, String database) {
    return new Postgres("jdbc:postgresql://127.0.0.1:" + port + "/" + database, PASSWORD);
  }

  /** Starts PgBouncer in transaction mode, with fewer server connections than a node's pool has. */
  public Child startPgBouncer(int listenPort) throws IOException {
    return startPgBouncer(listenPort, port);
  }

  /** Starts PgBouncer in front of another port, such as a relay's. */
  public Child startPgBouncer(int listenPort, int serverPort) throws IOException {
    Files.writeString(folder.resolve("users"), "\"switchboard\" \"" + PASSWORD + "\"\n");
    Files.writeString(
        folder.resolve("pgbouncer.ini"),
        """
        [databases]
        * = host=127.0.0.1 port=%d
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = %d
        unix_socket_dir =
        auth_type = scram-sha-256
        auth_file = users
        pool_mode = transaction
        default_pool_size = 10
        server_round_robin = 1
        """
            .formatted(serverPort, listenPort));
    Child bouncer = Scratch.closeAtExit(start(PGBOUNCER, "pgbouncer.ini"));
    bouncer.awaitOutput("process up");
    return bouncer;
  }

  public void run(String program, String... arguments) {
    Child child = start(bin.resolve(program), arguments);
    assertThat(child.awaitExit()).as(child::output).isZero();
  }

  /** Drops root's privileges, because PostgreSQL and PgBouncer refuse to run as root. */
  private Child start(Path program, String... arguments) {
    List<String> command = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      command.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
    }
    command.add(program.toString());
    command.addAll(List.of(arguments));
    return new Child(
        command,
        Map.of(
            "PGHOST",
            "127.0.0.1",
            "PGPORT",
            Integer.toString(port),
            "PGUSER",
            "switchboard",
            "PGPASSWORD",
            PASSWORD,
            "LC_ALL",
            "C",
            "HOME",
            folder.toString()),
        folder);
  }

  @Override
  public void close() {
    if (server.handle().isAlive()) {
      server.signal("INT");
      server.awaitExit();
    }
  }
}
