package dev.switchboard.provider.email.smtp;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.Wait;
import dev.switchboard.provider.email.Inbox;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Side by side, because each waits out a real pause. */
@Execution(ExecutionMode.CONCURRENT)
class SmtpFaultsIT {
  private static final String ANN = "ann@example.com";

  private final SmtpStandIn relay = new SmtpStandIn();
  private final Inbox inbox =
      Inbox.create(
          "'messages_per_second':100",
          "'smtp':{'host':'127.0.0.1','port':" + relay.port() + ",'security':'none'}");

  SmtpFaultsIT() throws IOException {}

  @AfterEach
  void close() throws IOException {
    HTTP.delete(inbox.profile()).expect(204);
    relay.close();
  }

  @ParameterizedTest
  @CsvSource({
    ".,550 5.4.5 Daily user sending limit exceeded,account",
    "MAIL,553 5.7.1 Not your address,account",
    ".,432 4.3.2 Concurrent connections limit exceeded,rate"
  })
  void aQuotaPausesTheProfileAndKeepsItsMails(String verb, String reply, String fault) {
    relay.always(verb, reply);
    List<Notified> mails = Stream.generate(() -> send("")).limit(10).toList();
    Wait.until("the pause", () -> HTTP.get(inbox.profile()).at("/sending/fault").equals(fault));
    assertThat(mails).allMatch(mail -> mail.status().equals("queued"));

    relay.recover();
    mails.forEach(mail -> mail.await("sent"));
    assertThat(relay.accepted).hasSize(10);
  }

  @Test
  void aRefusalToRelayForThreePeopleInARowPausesTheProfile() {
    relay.always("RCPT", "554 5.7.1 Relay access denied");
    sendTo("one@example.com", "").await("failed");
    sendTo("two@example.com", "").await("failed");
    Notified kept = sendTo("three@example.com", "");
    Wait.until("the pause", () -> HTTP.get(inbox.profile()).at("/sending/fault").equals("account"));

    relay.recover();
    kept.await("sent");
  }

  @Test
  void aGreylistedRecipientIsTriedAgainAlthoughACopyIsRefused() {
    relay.once("RCPT TO:<" + ANN + ">", "451 4.7.1 Greylisted");
    relay.always("RCPT TO:<gone@example.com>", "550 5.1.1 No such user");

    send(",'cc':['gone@example.com']").await("sent");

    assertThat(relay.envelopes).containsExactly(ANN);
    assertThat(HTTP.get(inbox.profile()).at("/sending/last_error")).isEmpty();
  }

  @Test
  void aCopyThatIsPutOffFollowsLaterAndHoldsUpNothing() {
    relay.always("RCPT TO:<late@example.com>", "450 4.1.2 Try later");
    Notified first = send(",'cc':['late@example.com','cy@example.com']");
    first.await("sent");
    send(",'stubsession':{'sessionuuid':'" + first.sessionuuid() + "'}").await("sent");

    relay.recover();
    Wait.until("the copy", () -> relay.envelopes.size() == 3);
    assertThat(relay.envelopes).containsExactly(ANN + " cy@example.com", ANN, "late@example.com");
    assertThat(relay.accepted.get(2))
        .contains(
            "To: " + ANN,
            "Cc: late@example.com, cy@example.com",
            "Message-ID: " + first.read().at("/provider_message_id"));
    assertThat(Shared.KAFKA.settled(event -> event.at("/path").contains("." + inbox.name() + ".")))
        .as("the statuses of the two mails, and none of the copy")
        .hasSize(2);
  }

  @Test
  void aRefusalCountsAlthoughTheServerThenHangsUp() {
    relay.once(".", "451 4.3.0 Not now" + SmtpStandIn.AND_HANG_UP);

    send("").await("sent");

    assertThat(relay.accepted).hasSize(1);
  }

  private Notified send(String more) {
    return sendTo(ANN, more);
  }

  private Notified sendTo(String to, String more) {
    String fields = "'mailbox_name':'" + inbox.name() + "','subject':'Order','message':'Hello'";
    return Notified.send(HTTP, Notified.request("email", to, fields + more));
  }
}
