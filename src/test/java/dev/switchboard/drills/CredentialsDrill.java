package dev.switchboard.drills;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Broker;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.DebianPostgres;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.WhatsAppNumber;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Secrets with dollar signs and backslashes, and the rights of the database's role. */
class CredentialsDrill {
  private static final String ODD = "hunter2$$a${unset}b\\$c\\d${e::f}${";
  private static final String PADDING = "-0123456789abcdef0123456789abcdef";

  private static DebianPostgres server;
  private static Broker broker;

  @BeforeAll
  static void start() throws IOException {
    Assumptions.assumeTrue(DebianPostgres.isInstalled(), "needs Debian's postgresql and pgbouncer");
    // The properties format and JAAS each take a backslash as an escape.
    broker =
        new Broker(
            "SASL_PLAINTEXT",
            """
            sasl.enabled.mechanisms=PLAIN
            listener.name.nodes.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \
            user_odd="%s" user_plain="hunter2$x";
            """
                .formatted(ODD.replace("\\", "\\\\\\\\")));
    server = new DebianPostgres();
    broker.ready();
  }

  @AfterAll
  static void stop() throws IOException {
    if (server != null) {
      server.close();
      broker.close();
    }
  }

  /** Creates a database, and a role with this name and password that may use it. */
  private static Postgres database(String name, String role, String password) {
    Postgres postgres = server.createDatabase(name);
    server.asAdmin(
        name,
        """
        create role "%1$s" login password '%2$s' in role switchboard;
        alter default privileges for role "%1$s" grant select on tables to switchboard
        """
            .formatted(role, password));
    return postgres;
  }

  private static Map<String, String> settings(Postgres postgres, String user, String password) {
    Map<String, String> settings = Node.onOwnServers(postgres, broker.forNodes());
    settings.put("KAFKA_SECURITY_PROTOCOL", "SASL_PLAINTEXT");
    settings.put("KAFKA_SASL_MECHANISM", "PLAIN");
    settings.put(
        "KAFKA_SASL_JAAS_CONFIG",
        "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\";"
            .formatted(user, password.replace("\\", "\\\\")));
    return settings;
  }

  private static WhatsAppNumber number(Node node, String apiKey, Consumed kafka, String name) {
    return new WhatsAppNumber(new Http(node.url(), apiKey), kafka, name, "1", "secret");
  }

  private static int statusWith(Node node, String apiKey) {
    return new Http(node.url(), apiKey).get("/profiles").status();
  }

  @Test
  void secretsArriveAsTypedFromTheEnvironmentADotEnvFileAndSystemProperties() throws IOException {
    Postgres postgres = database("typed", "ro$$le", ODD);
    Map<String, String> secrets =
        Map.of(
            "QUARKUS_DATASOURCE_JDBC_URL", postgres.url() + "?ApplicationName=a$$b${unset}",
            "QUARKUS_DATASOURCE_USERNAME", "ro$$le",
            "QUARKUS_DATASOURCE_PASSWORD", ODD,
            "KAFKA_SASL_JAAS_CONFIG", settings(postgres, "odd", ODD).get("KAFKA_SASL_JAAS_CONFIG"),
            "SWITCHBOARD_API_KEY", "first" + PADDING + ODD,
            "SWITCHBOARD_SECOND_API_KEY", "second" + PADDING + ODD,
            "SWITCHBOARD_SECRET_KEY", "secret" + PADDING + ODD,
            "SWITCHBOARD_SECOND_SECRET_KEY", "other" + PADDING + ODD);

    try (Consumed kafka = new Consumed(broker.forTests(), () -> postgres)) {
      int messages = 0;
      for (String place : List.of("environment", ".env", "-D")) {
        Path folder = Scratch.folder();
        Map<String, String> environment = settings(postgres, "odd", ODD);
        environment.keySet().removeAll(secrets.keySet());
        List<String> options = new ArrayList<>(Node.QUICK_START);
        switch (place) {
          case "environment" -> environment.putAll(secrets);
          case ".env" ->
              Files.write(
                  folder.resolve(".env"),
                  secrets.keySet().stream().map(name -> name + "=" + secrets.get(name)).toList());
          default ->
              secrets.forEach((name, text) -> options.add("-D" + property(name) + "=" + text));
        }

        try (Node node = Node.launch(List.of(), options, Node.JAR, folder, environment).ready()) {
          WhatsAppNumber number = number(node, secrets.get("SWITCHBOARD_API_KEY"), kafka, "typed");
          if (messages == 0) {
            number.save();
          }
          number.receive(Meta.text("27820000001", place));
          assertThat(number.events()).hasSize(++messages);
          assertThat(statusWith(node, secrets.get("SWITCHBOARD_API_KEY"))).isEqualTo(200);
          assertThat(statusWith(node, secrets.get("SWITCHBOARD_SECOND_API_KEY"))).isEqualTo(200);
          assertThat(postgres.column("select application_name from pg_stat_activity"))
              .contains("a$$b${unset}");
          assertThat(node.output()).doesNotContain("hunter2", "ERROR", "arlier releases");
        }
      }
    }
  }

  private static String property(String variable) {
    String dotted = variable.toLowerCase(Locale.ROOT).replace('_', '.');
    return dotted.replace("second.", "second-").replace(".key", "-key");
  }

  @Test
  void whatWasWrittenForAnEarlierReleaseKeepsWorking() {
    Postgres postgres = database("escaped", "escaped", "hunter2$x");
    Map<String, String> settings = settings(postgres, "plain", "hunter2$x");
    settings.put("QUARKUS_DATASOURCE_USERNAME", "escaped");
    settings.put("QUARKUS_DATASOURCE_PASSWORD", "hunter2$x");
    settings.put("SWITCHBOARD_API_KEY", "api$key" + PADDING);
    settings.put("SWITCHBOARD_SECRET_KEY", "secret$key" + PADDING);

    try (Consumed kafka = new Consumed(broker.forTests(), () -> postgres)) {
      // This node has the values that an earlier release made of the next node's settings.
      try (Node node = Node.launch(Scratch.folder(), settings).ready()) {
        number(node, node.apiKey(), kafka, "escaped").save();
      }

      settings.replaceAll((name, value) -> value.replace("$", "$$"));
      settings.put("DATABASE_PORT", Integer.toString(server.port));
      settings.put(
          "QUARKUS_DATASOURCE_JDBC_URL",
          "jdbc:postgresql://127.0.0.1:${DATABASE_PORT}/escaped?currentSchema=${SCHEMA:public}");
      settings.put("KEY_FROM_A_VAULT", "vault" + PADDING);
      settings.put("SWITCHBOARD_SECOND_API_KEY", "${KEY_FROM_A_VAULT}");
      try (Node node = Node.launch(Scratch.folder(), settings).ready()) {
        WhatsAppNumber number = number(node, "api$key" + PADDING, kafka, "escaped");
        number.receive(Meta.text("27820000001", "its signature needs the stored secret"));
        assertThat(number.events()).hasSize(1);
        assertThat(statusWith(node, "api$key" + PADDING)).isEqualTo(200);
        assertThat(statusWith(node, "api$$key" + PADDING)).isEqualTo(200);
        assertThat(statusWith(node, "vault" + PADDING)).isEqualTo(200);
        assertThat(statusWith(node, "${KEY_FROM_A_VAULT}")).isEqualTo(401);
        assertThat(number.http().post("/keys/reseal", "{}").at("/resealed")).isEqualTo("0");
        assertThat(node.output())
            .containsPattern("PostgreSQL accepts .*QUARKUS_DATASOURCE_PASSWORD only with")
            .contains("Kafka accepts KAFKA_SASL_JAAS_CONFIG only with")
            .contains("SWITCHBOARD_SECRET_KEY is accepted both as typed")
            .doesNotContain("hunter2", PADDING, "ERROR");
      }
    }
  }

  @Test
  void theNameOfAnUnsetVariableIsNoKey() {
    Map<String, String> settings = settings(DebianPostgres.at(server.port, "unused"), "a", "b");
    settings.put("SWITCHBOARD_API_KEY", "${A_LONG_NAME_OF_A_VARIABLE_THAT_IS_NOT_SET}");
    assertThat(refusal(settings)).contains("Set SWITCHBOARD_API_KEY to 32 characters");
  }

  @Test
  void aRoleThatMayNotCreateTablesIsToldWhatToGrant() {
    Map<String, String> settings = settings(server.createDatabase("locked"), "a", "b");
    String advice = "GRANT USAGE, CREATE ON SCHEMA \"public\" TO \"switchboard\"";
    server.asAdmin("locked", "alter schema public owner to admin");
    assertThat(refusal(settings)).contains(advice);
    server.asAdmin("locked", "revoke usage on schema public from public");
    assertThat(refusal(settings)).contains(advice);
  }

  private static String refusal(Map<String, String> settings) {
    try (Node node = Node.launch(Scratch.folder(), settings)) {
      assertThat(node.awaitExit()).isOne();
      assertThat(node.output().strip()).hasLineCount(1);
      return node.output();
    }
  }
}
