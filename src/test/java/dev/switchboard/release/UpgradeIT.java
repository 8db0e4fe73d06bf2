package dev.switchboard.release;

import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.harness.Node;
import dev.switchboard.harness.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The built jar opens the database that each release left when it was killed, and uses it. */
class UpgradeIT {
  static final List<String> KEYS = List.of("SWITCHBOARD_API_KEY", "SWITCHBOARD_SECRET_KEY");

  /** JUnit reads the stream lazily, so one release's servers stop before the next one's start. */
  @TestFactory
  Stream<DynamicContainer> theBuildUsesWhatEachReleaseWrote() throws IOException {
    return Release.all().stream()
        .map(release -> dynamicContainer(release.toString(), checks(release)));
  }

  private static Stream<DynamicTest> checks(Release release) {
    Site site;
    try {
      site = upgrade(release, Scratch.closeAtExit(new Surroundings()));
    } catch (Exception e) {
      throw new IllegalStateException("The data of " + release + " cannot be restored", e);
    }
    return Stored.all().stream()
        .flatMap(stored -> stored.checks(site).stream())
        .map(check -> namedOnFailure(release, check))
        .onClose(() -> stop(site));
  }

  /** Maven's report gives a dynamic test only a number. */
  private static DynamicTest namedOnFailure(Release release, DynamicTest check) {
    return dynamicTest(
        check.getDisplayName(),
        () -> {
          try {
            check.getExecutable().execute();
          } catch (Exception | AssertionError e) {
            throw new AssertionError(
                "Not true of " + release + ": " + check.getDisplayName() + ". " + e.getMessage(),
                e);
          }
        });
  }

  private static Site upgrade(Release release, Surroundings around) throws Exception {
    String noted = around.withAddresses(Files.readString(release.file("facts.txt")));
    TimeShift shift = TimeShift.since(Instant.parse(Facts.parse(noted).get("written at")));
    Facts facts = Facts.parse(shift.apply(noted));
    Dump.restore(
        around.servers.postgres(),
        Files.readString(release.file("schema.sql")),
        shift.apply(around.withAddresses(Dump.load(release.file("rows.tsv.gz")))));
    for (Stored stored : Stored.all()) {
      stored.prepare(around);
    }

    Map<String, String> settings = around.settings();
    KEYS.forEach(key -> settings.put(key, facts.get(key)));
    settings.put("SWITCHBOARD_STUB_URL", "https://stubs.example");
    // The log expires by the time in its ids. Those are not shifted, since stored bytes hold them.
    settings.put("SWITCHBOARD_RETENTION_LOG", "3650d");
    return new Site(around, facts, OfflineNode.start(Node.JAR, Scratch.folder(), settings));
  }

  private static void stop(Site site) {
    site.close();
    try {
      site.around.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
