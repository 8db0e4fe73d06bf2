package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static dev.switchboard.harness.SendingNumber.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Side by side, because several wait for a status that does not come. */
@Execution(ExecutionMode.CONCURRENT)
class SendOrderIT {
  private static final String IMAGE =
      "'message_type':'media','params':{'media':{'files':[{'url':'https://files.example/a.jpg'}]}}";

  private final SendingNumber wa = SendingNumber.create().withOpenWindows(ANN, BOB);

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void aTextWaitsUntilTheImageBeforeItIsDelivered() {
    MetaMessages.Message image = wa.deliver(ANN, IMAGE);
    Notified after = wa.send(ANN, text("after"));
    wa.deliver(BOB, text("later, and not held"));
    assertThat(after.status()).isEqualTo("queued");

    wa.report(image.status("delivered"));
    after.await("accepted");
  }

  @Test
  void aPartWaitsForTheImageBeforeItButNotForGood() {
    Notified both =
        wa.send(ANN, IMAGE.replace("'files'", "'caption':'" + "word ".repeat(300) + "','files'"));
    wa.meta().await(1);
    wa.deliver(BOB, text("not held"));

    both.await("accepted");
    assertThat(wa.meta().messages())
        .extracting(MetaMessages.Message::to)
        .containsExactly(ANN, BOB, ANN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sent", ""})
  void aLate131047DoesNotPutAMessageBehindALaterOne(String statusOfSecond) {
    Notified first = wa.send(ANN, text("one"));
    first.await("accepted");
    MetaMessages.Message second = wa.withOpenWindows(ANN).deliver(ANN, text("two"));
    if (!statusOfSecond.isEmpty()) {
      wa.report(second.status(statusOfSecond));
    }
    wa.report(wa.meta().messages().get(0).failure(131047, "Re-engagement message"));
    wa.deliver(ANN, text("three"));

    assertThat(wa.sentTexts()).containsExactly("one", "two", "three");
    assertThat(first.published()).containsExactly("failed");
  }

  @Test
  void aRunOfMessagesThatStatusesThrottleIsSentAgainInOrder() {
    List<MetaMessages.Message> burst =
        Stream.of("one", "two", "three").map(body -> wa.deliver(ANN, text(body))).toList();
    burst.forEach(message -> wa.report(message.failure(131056, "Pair rate limit hit")));

    for (int count = 4; count <= 6; count++) {
      wa.report(wa.meta().await(count).get(count - 1).status("delivered"));
    }
    assertThat(wa.sentTexts()).containsExactly("one", "two", "three", "one", "two", "three");
  }
}
