package dev.switchboard.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Node;
import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Has a released jar write its folder of test data. It runs only when it is named. */
class ReleaseWriter {
  private final Path jar = Path.of(required("release.jar")).toAbsolutePath();
  private final Release release = Release.named(required("release.name"));

  @Test
  void database() throws Exception {
    try (Surroundings around = new Surroundings()) {
      Map<String, String> settings = around.settings();
      settings.putAll(StoredParkedItems.LOW_LIMITS);
      // A link's signature covers its expiry, so the test cannot shift that.
      settings.put("SWITCHBOARD_FILES_LINK_LIFETIME", "36500d");
      settings.put("SWITCHBOARD_SENDING_TIMEOUT", "5m");
      settings.put("SWITCHBOARD_DELIVERY_TIMEOUT", "5m");
      // An idle time longer than the log's makes the node store each conversation's last activity.
      settings.put("SWITCHBOARD_RETENTION_IDLE_CONVERSATIONS", "36500d");
      settings.put("SWITCHBOARD_RETENTION_INTERVAL", "1s");
      Facts facts = new Facts();
      UpgradeIT.KEYS.forEach(key -> facts.put(key, settings.get(key)));
      try (Site site =
          new Site(around, facts, OfflineNode.start(jar, Scratch.folder(), settings))) {
        for (Stored stored : Stored.all()) {
          stored.write(site);
        }
        site.kafka.settled(record -> false);
        around.servers.kafka().kill();
        for (Stored stored : Stored.all()) {
          stored.interrupt(site);
        }
        site.node.kill();
      }
      facts.put("written at", Instant.now().toString());

      Postgres postgres = around.servers.postgres();
      assertThat(postgres.column("select id from notification where attempt = 2"))
          .as("the calls in flight")
          .containsExactly(facts.get("in flight"));
      Files.createDirectories(release.folder());
      Files.writeString(release.file("schema.sql"), Dump.schema(postgres, jar));
      Dump.save(release.file("rows.tsv.gz"), around.withPlaceholders(Dump.rows(postgres)));
      Files.writeString(release.file("facts.txt"), around.withPlaceholders(facts.text()));
    }
  }

  @Test
  void dataFolder() throws Exception {
    Path folder = Scratch.folder();
    try (Node node = OfflineNode.start(jar, folder, Map.of("SWITCHBOARD_TOPIC_PARTITIONS", "1"))) {
      DataFolderIT.write(node);
    }
    Files.createDirectories(release.folder());
    FolderArchive.pack(folder.resolve("data"), release.file(DataFolderIT.ARCHIVE));
  }

  private static String required(String property) {
    assertThat(System.getProperty(property)).as("-D" + property).isNotBlank();
    return System.getProperty(property);
  }
}
