package dev.switchboard.inbound.intake;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.HeldReplies;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import dev.switchboard.harness.WhatsAppNumber;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A reply waits for the id of the message that it quotes, and keeps its place meanwhile. */
class HeldReplyIT {
  private final SendingNumber wa = SendingNumber.create().withOpenWindows(ANN);
  private final WhatsAppNumber number = wa.number();

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void thePersonsNextMessageFollowsTheReplyUnderAnyOfTheirIdentifiers() {
    String userId = "'from_user_id':'ZA.777','type':'text','text':{'body':'%s'}";
    number.receive(Meta.message(ANN, userId.formatted("both identifiers")));
    StandIn.Hold hold = wa.meta().hold("/messages");
    wa.send(ANN, SendingNumber.text("Approve?") + ",'stubsession':{'specificreply_uuid':'held'}");
    MetaMessages.Message sent = MetaMessages.messageOf(wa.meta().awaitCalls("/messages", 1).get(0));

    CompletableFuture<Http.Answer> reply = post(Meta.reply(ANN, "yes", sent.id()));
    HeldReplies.awaitChecks(number.name(), ANN);
    CompletableFuture<Http.Answer> next = post(Meta.anonymous(userId.formatted("and then")));
    HeldReplies.awaitChecks(number.name(), ANN);
    number.receive(Meta.text(BOB, "not held up"));
    // The status tells the id, so it must not wait behind the reply.
    wa.report(sent.status("delivered"));

    reply.join().expectReceipt(1, 0, 0);
    next.join().expectReceipt(1, 0, 0);
    hold.release();
    assertThat(number.events())
        .filteredOn(event -> event.at("/message/peer").equals(ANN))
        .extracting(event -> event.at("/message/text") + " " + event.kind())
        .endsWith("yes specificreply", "and then unsolicited");
  }

  private CompletableFuture<Http.Answer> post(String message) {
    return Http.sendAsync(number.request(number.bodyWith(Meta.list("messages", message))));
  }
}
