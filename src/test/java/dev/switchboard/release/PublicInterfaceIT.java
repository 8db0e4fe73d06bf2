package dev.switchboard.release;

import static org.junit.jupiter.api.Assertions.assertAll;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Compares the built jar with the snapshot of its public interface. Each source adds facts to one
 * set, so a new source needs one more line here.
 */
class PublicInterfaceIT {
  @Test
  @Timeout(180)
  void matchesTheSnapshot() throws Exception {
    PublicInterfaceFacts facts = new PublicInterfaceFacts();
    ExampleCalls calls = new ExampleCalls(facts);
    ExampleRecords records = new ExampleRecords(facts);

    assertAll(
        new ProfileExamples(calls)::run,
        new ChatExamples(calls, records)::run,
        new EmailExamples(calls, records)::run,
        new NotificationExamples(calls, records)::run,
        new BusExamples(calls, records)::run,
        new FileExamples(calls)::run,
        new OperatorExamples(calls)::run);
    PublicInterfaceRoutes.addTo(facts, calls.made());
    PublicInterfaceDescriptions.addTo(facts);
    PublicInterfaceSettings.addTo(facts);
    PublicInterfaceFlags.addTo(facts);
    // Some metrics appear only after the first message, so they come after the examples.
    PublicInterfaceMetrics.addTo(facts);

    new PublicInterfaceSnapshot(Path.of("src/test/resources/public-interface.txt"))
        .check(facts.lines(), Boolean.getBoolean(PublicInterfaceSnapshot.UPDATE));
  }
}
