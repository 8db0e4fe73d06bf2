package dev.switchboard.bus.webhook;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Postgres;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ResealIT {
  /** Else a reseal would answer 0, the old key would be removed, and no node could start. */
  @Test
  void anAttemptInFlightDoesNotPutAnOlderSealBack() {
    Postgres postgres = Shared.NODE.postgres();
    String path = Shared.uniqueName("reseal");
    UUID id = UUID.randomUUID();
    try (Receiver receiver = new Receiver()) {
      String registration =
          "{'events':{'e':{'mechanism':'evt','path':'%s'}},'trigger_webhook':{'url':'%s','secret':'%s'}}"
              .formatted(path, receiver.url("/held"), Receiver.SECRET);
      receiver.answer(
          "/held",
          call -> {
            // Saving seals the secret anew, as a reseal does.
            HTTP.put("/registrations/" + id, registration).expect(200);
            return new Receiver.Answer(429, Map.of("Retry-After", "3600"));
          });
      HTTP.put("/registrations/" + id, registration).expect(201);
      HTTP.post("/emit", "{'mechanism':'evt','path':'" + path + "'}").expect(202);

      List<String> settled =
          Wait.withTimeout()
              .until(
                  () ->
                      postgres.column(
                          "select webhook_secret from delivery where failures = 1 and path = '"
                              + path
                              + "'"),
                  rows -> !rows.isEmpty());

      assertThat(settled)
          .isEqualTo(
              postgres.column("select webhook_secret from registration where id = '" + id + "'"));
      HTTP.delete("/registrations/" + id).expect(204);
      postgres.execute("delete from delivery where path = '" + path + "'");
    }
  }
}
