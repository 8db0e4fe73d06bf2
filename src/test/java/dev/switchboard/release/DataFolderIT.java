package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.WhatsAppNumber;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The built jar starts its embedded servers on the data folder of each release. Nothing can edit
 * such a folder before the start, so it holds no address and nothing that soon expires.
 */
class DataFolderIT {
  static final String ARCHIVE = "data-folder.tar.xz";
  private static final String ANN = "27820000001";

  static void write(Node node) throws Exception {
    try (Consumed kafka = new Consumed(node);
        Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", node.kafka()))) {
      WhatsAppNumber number = number(node, kafka).save("'default_stubref':'DEFAULT'");
      number.receive(Site.whatsAppItem(Site.text(ANN, "Before")));
      assertThat(number.actions()).hasSize(1);
      // Kafka would otherwise delete the records once they are a week old.
      AlterConfigOp keep =
          new AlterConfigOp(new ConfigEntry("retention.ms", "-1"), AlterConfigOp.OpType.SET);
      for (String topic : admin.listTopics().names().get()) {
        admin
            .incrementalAlterConfigs(
                Map.of(new ConfigResource(ConfigResource.Type.TOPIC, topic), List.of(keep)))
            .all()
            .get();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("dev.switchboard.release.Release#all")
  void theKeysTheDatabaseAndTheTopicsCarryOn(Release release) throws IOException {
    assumeTrue(
        System.getProperty("os.name").equals("Linux")
            && System.getProperty("os.arch").equals("amd64"),
        "PostgreSQL's files suit only the platform that wrote them");
    Path folder = Scratch.folder();
    FolderArchive.unpack(release.file(ARCHIVE), folder.resolve("data"));
    String apiKey = Files.readString(folder.resolve("data/api-key")).strip();

    try (Node node =
            OfflineNode.start(Node.JAR, folder, Map.of("SWITCHBOARD_RETENTION_LOG", "3650d"));
        Consumed kafka = new Consumed(node)) {
      WhatsAppNumber number = number(node, kafka);
      number.receive(Site.whatsAppItem(Site.text(ANN, "After")));

      assertThat(number.actions())
          .extracting(
              action -> action.offset() + " " + action.sequence() + " " + action.at("/message"))
          .containsExactly("0 1 Before", "1 2 After");
      assertThat(new Http(node.url(), apiKey).get("/messages").expect(200).json().path("items"))
          .extracting(entry -> entry.at("/message/text").asText())
          .containsExactly("After", "Before");
    }
  }

  private static WhatsAppNumber number(Node node, Consumed kafka) {
    return new WhatsAppNumber(node.http(), kafka, Site.PROFILE, "100200300", "stored-app-secret");
  }
}
