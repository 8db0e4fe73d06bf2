package dev.switchboard.outbound.queue;

import static dev.switchboard.harness.Notified.STUB;
import static dev.switchboard.harness.SendingNumber.ANN;
import static dev.switchboard.harness.SendingNumber.BOB;
import static dev.switchboard.harness.SendingNumber.template;
import static dev.switchboard.harness.SendingNumber.text;
import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Shared.KAFKA;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.MetaMessages;
import dev.switchboard.harness.MetaStandIn;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.StandIn;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Side by side, because several wait out a real pause. */
@Execution(ExecutionMode.CONCURRENT)
class QueueIT {
  private final SendingNumber wa = SendingNumber.create().withOpenWindows(ANN, BOB);

  @AfterEach
  void close() {
    wa.close();
  }

  @Test
  void onePersonsMessagesKeepTheirOrderWhateverTheirPriorityAndRetries() {
    wa.meta().once("/messages", MetaStandIn.error(500, 131000, "Something went wrong"));
    List<String> bodies = IntStream.range(0, 12).mapToObj(i -> "m" + i).toList();
    bodies.forEach(body -> wa.send(ANN, text(body), "'priority':" + bodies.indexOf(body) % 4));
    wa.meta().await(bodies.size());

    assertThat(wa.sentTexts()).isEqualTo(bodies);
  }

  @Test
  void priorityDecidesBetweenPeople() {
    wa.number().save(wa.meta().fields(), "'messages_per_second':2");
    wa.meta().once("/messages", throttled(3_600));
    wa.send(ANN, text("p0")).awaitRetry();
    for (int priority : List.of(1, 3, 2)) {
      wa.send("2783000000" + priority, template("p" + priority), "'priority':" + priority);
    }
    wa.number().save(wa.meta().fields(), "'messages_per_second':2");
    wa.meta().await(3);

    assertThat(wa.sentTexts()).startsWith("p3", "p2", "p1");
  }

  @Test
  void aThrottledRecipientHoldsUpNoOther() {
    wa.meta().refuse(ANN, 131056);
    Notified slow = wa.send(ANN, text("slow"));
    assertThat(slow.awaitRetry().at("/error/code")).isEqualTo("131056");
    wa.deliver(BOB, text("quick"));
    wa.meta().allow(ANN);

    slow.await("accepted");
    assertThat(slow.published()).isEmpty();
  }

  @Test
  void aThrottledProfileHoldsUpNoOther() {
    wa.meta().once("/messages", throttled(3_600));
    wa.send(ANN, text("slow")).awaitRetry();
    Notified behind = wa.send(BOB, text("slow too"));
    try (SendingNumber other = SendingNumber.create()) {
      other.deliver(ANN, template("quick"));
    }

    assertThat(behind.status()).isEqualTo("queued");
    assertThat(HTTP.get(wa.number().profile()).at("/sending/state")).isEqualTo("failing");
  }

  @ParameterizedTest
  @CsvSource({
    "400,4",
    "400,80007",
    "400,130429",
    "429,999",
    "400,131056",
    "500,2",
    "503,131016",
    "400,133004",
    "401,190",
    "403,200",
    "400,131042",
    "500,131045",
    "400,131064"
  })
  void aPassingErrorIsRetried(int status, int code) {
    wa.meta().once("/messages", MetaStandIn.error(status, code, "Not now"));
    wa.deliver(ANN, text("again"));

    assertThat(wa.meta().calls("/messages")).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({"403,130497", "400,100", "400,131026", "400,131050", "404,132001", "400,131053"})
  void aLastingErrorFailsOnceWithItsReason(int status, int code) {
    wa.meta().once("/messages", MetaStandIn.error(status, code, "The reason, " + wa.meta().token));
    Notified failed = wa.send(ANN, text("never"));
    failed.await("failed");

    assertThat(wa.meta().calls("/messages")).hasSize(1);
    assertThat(HTTP.get(wa.number().profile()).at("/sending/last_error")).isEmpty();
    assertThat(failed.events(KAFKA))
        .singleElement()
        .satisfies(
            event -> {
              assertThat(event.path()).endsWith(".failed.to." + ANN);
              assertThat(event.at("/route/stubref")).isEqualTo(STUB);
              assertThat(event.at("/status/error/code")).isEqualTo(Integer.toString(code));
              assertThat(event.at("/status/error/title")).isEqualTo("The reason, ***");
            });
  }

  @Test
  void aTestNumbersRefusalSaysWhatToTryAndTheOtherFormKeepsTheConversation() {
    wa.withOpenWindows("5491112345678").meta().refuse("5491112345678", 131030);

    assertThat(wa.send("5491112345678", text("hola")).await("failed").at("/error/details"))
        .contains("without the 9");
    assertThat(wa.deliver("541112345678", text("hola")).to()).isEqualTo("541112345678");
  }

  @Test
  void anUnreachableProviderIsTriedAgain() {
    wa.number().save("'api_base_url':'http://127.0.0.1:" + FreePort.next() + "'");
    Notified waiting = wa.send(ANN, text("later"));
    assertThat(waiting.awaitRetry().at("/error/title")).contains("takes no connection");
    wa.number().save(wa.meta().fields());

    waiting.await("accepted");
  }

  @Test
  void aCallWithNoAnswerIsNeverRepeatedHoldsUpNothingAndIsSettledByItsStatus() {
    wa.meta()
        .once(
            "/messages",
            exchange -> {
              throw new IOException("The server hangs up");
            });
    Notified lost = wa.send(ANN, text("maybe"));
    wa.deliver(ANN, text("next"));
    assertThat(lost.status()).isEqualTo("unknown");
    assertThat(wa.meta().calls("/messages")).hasSize(2);

    wa.report(MetaMessages.messageOf(wa.meta().calls("/messages").get(0)).status("delivered"));
    assertThat(lost.status()).isEqualTo("delivered");
    assertThat(lost.published()).containsExactly("unknown", "sent");
  }

  @Test
  void aStatusNeverMovesBackwardsAndAStrangersIsPublishedAsItComes() {
    Notified sent = wa.send(ANN, text("one") + ",'enable_additional_status_messages':true");
    MetaMessages.Message message = wa.meta().await(1).get(0);
    wa.report(
        Meta.status("wamid.elsewhere", "read", BOB),
        message.status("read"),
        message.status("delivered"),
        message.status("sent"));

    assertThat(sent.status()).isEqualTo("read");
    assertThat(sent.published()).containsExactly("sent", "read");
    assertThat(wa.number().events())
        .filteredOn(event -> event.path().endsWith("read.to." + BOB))
        .singleElement()
        .matches(event -> !event.has("/route/stubref"));
  }

  @Test
  void withoutAskingOnlySentAndFailedArePublishedAndTheIdAloneFindsTheMessage() {
    Notified read = wa.send(ANN, text("one"));
    Notified failed = wa.send(ANN, text("two"));
    failed.await("accepted");
    List<MetaMessages.Message> sent = wa.meta().messages();
    Stream.of("sent", "delivered", "read")
        .forEach(value -> wa.report(Meta.status(sent.get(0).id(), value, ANN)));
    wa.report(sent.get(1).status("sent"), sent.get(1).failure(131049, "Not delivered"));

    assertThat(read.read().json().path("history").findValuesAsText("status"))
        .containsExactly("queued", "accepted", "sent", "delivered", "read");
    assertThat(read.published()).containsExactly("sent");
    assertThat(failed.published()).containsExactly("sent", "failed");
  }

  @Test
  void earlyStatusesWithOnlyAnIdWaitForTheResponseToShowWhoseTheyAre() {
    StandIn.Hold hold = wa.meta().hold("/messages");
    Notified sent = wa.send(ANN, text("one"));
    String id = MetaMessages.messageOf(wa.meta().awaitCalls("/messages", 1).get(0)).id();
    wa.report(Meta.status(id, "delivered", ANN), Meta.status("wamid.elsewhere", "read", ANN));
    hold.release();
    sent.await("delivered");

    assertThat(sent.published()).containsExactly("sent");
    assertThat(wa.number().events())
        .filteredOn(event -> event.has("/status") && !event.has("/route/stubref"))
        .extracting(event -> event.at("/status/provider_message_id"))
        .containsExactly("wamid.elsewhere");
  }

  @Test
  void aPassingErrorInAStatusIsRetriedUnlessALaterMessageHasGone() {
    Notified first = wa.send(ANN, text("one"));
    first.await("accepted");
    wa.report(wa.meta().messages().get(0).failure(131000, "Something went wrong"));
    wa.deliver(ANN, text("two"));
    assertThat(wa.sentTexts()).containsExactly("one", "one", "two");

    wa.report(wa.meta().messages().get(1).failure(131000, "Something went wrong"));
    assertThat(first.published()).containsExactly("failed");
  }

  @Test
  void aRetryDoesNotWaitBehindTheBacklog() {
    wa.number().save(wa.meta().fields(), "'messages_per_second':5");
    wa.meta().once("/messages", MetaStandIn.error(500, 131000, "Something went wrong"));
    Notified retried = wa.send(ANN, text("again"));
    retried.awaitRetry();
    wa.send(
        IntStream.range(0, 300)
            .mapToObj(i -> "'" + (27840000000L + i) + "'")
            .collect(Collectors.joining(",", "[", "]")),
        template("offer"));
    retried.await("accepted");

    assertThat(wa.sentTexts().indexOf("again")).isLessThan(200);
  }

  @Test
  void allOfARequestsTemplatesShareOneLimit() {
    String fields =
        IntStream.range(0, 2_000)
            .mapToObj(i -> "'f" + i + "':'{{b}}'")
            .collect(Collectors.joining(","));

    assertThat(
            HTTP.post(
                    "/notifications",
                    wa.request(ANN, fields, "'data':{'b':'" + "x".repeat(500_000) + "'}"))
                .expect(400)
                .at("/detail"))
        .contains("past the limit");
  }

  @Test
  void anIdempotencyKeyQueuesOnceHoweverManyRace() {
    Function<String, CompletableFuture<Http.Answer>> post =
        body ->
            Http.sendAsync(
                HTTP.api("/notifications")
                    .header("Content-Type", "application/json")
                    .header("Idempotency-Key", wa.number().name())
                    .POST(
                        HttpRequest.BodyPublishers.ofString(
                            Http.json(wa.request(ANN, text(body))))));
    List<CompletableFuture<Http.Answer>> racing =
        Stream.generate(() -> post.apply("once")).limit(6).toList();

    assertThat(racing.stream().map(answer -> answer.join().expect(202).text()).distinct())
        .hasSize(1);
    post.apply("another").join().expect(422);
    wa.deliver(ANN, text("end"));
    assertThat(wa.sentTexts()).containsExactly("once", "end");
  }

  @Test
  void aSandboxCallsNobody() {
    wa.number().save(wa.meta().fields(), "'sandbox':true");

    assertThat(wa.send(ANN, text("pretend")).await("sent").at("/parts/0/content/text"))
        .isEqualTo("pretend");
    assertThat(wa.meta().calls("")).isEmpty();
  }

  private static StandIn.Reply throttled(int seconds) {
    return exchange -> {
      exchange.getResponseHeaders().set("Retry-After", Integer.toString(seconds));
      MetaStandIn.error(429, 130429, "Rate limit hit").send(exchange);
    };
  }
}
