package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.provider.email.Inbox.mail;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One mail for several stubs, which a provider may post once for each recipient. */
class StubCopiesIT {
  private static final String A = "2026-05-04-SHOP-AAAA";
  private static final String B = "2026-05-04-SHOP-BBBB";

  private final Inbox inbox = Inbox.create("'stub_addresses':true,'default_stubref':'TRIAGE'");

  /** Spaces separate the posts, and commas the recipients of one post. */
  @ParameterizedTest
  @ValueSource(strings = {"A B", "B A", "B,A", "help B A", "B help A", "B A,B,help"})
  void eachStubGetsOneCopyAndTheSameStubKeepsTheThread(String posts) {
    String mail = mail("For both", "Message-ID: <both@x>");
    List<String> envelopes = List.of(posts.replace("A", A).replace("B", B).split(" "));
    envelopes.forEach(envelope -> post(mail, envelope.split(",")).expect(200));
    envelopes.forEach(envelope -> post(mail, envelope.split(",")).expectReceipt(0, 1, 0));
    post(mail("And more", "In-Reply-To: <both@x>"), "help").expectReceipt(1, 0, 0);

    List<Published> actions = inbox.actions();
    assertThat(actions.subList(0, actions.size() - 1))
        .extracting(Published::key)
        .containsExactlyInAnyOrderElementsOf(
            posts.startsWith("help") ? List.of("TRIAGE", A, B) : List.of(A, B));
    assertThat(actions.get(actions.size() - 1).key()).isEqualTo(A);
  }

  @Test
  void aReplyReachesBothStubsAndSaysWhy() {
    String reply = mail("For both", "References: <never-seen@x>");
    post(reply, A).expectReceipt(1, 0, 0);
    post(reply, B).expectReceipt(1, 0, 0);
    post(reply, "help").expectReceipt(0, 1, 0);

    assertThat(inbox.actions()).extracting(Published::key).containsExactly(A, B);
    assertThat(inbox.events()).extracting(Published::sequence).containsExactly(1L, 2L);
    Http.Answer entry = HTTP.get("/messages/" + inbox.lastEvent().at("/message/id"));
    assertThat(entry.at("/explanation/summary")).contains(B + ", to whose address");
    assertThat(entry.at("/explanation/rows/4/reason")).contains("further copy");
  }

  @Test
  void aThreadThatHasAStubGivesItTheMailOnce() {
    String thread = UUID.randomUUID().toString();
    inbox.stubSession(thread, "BILLING");
    String reply = mail("Paid", "To: help+" + thread + "@shop.example");
    post(reply, A).expectReceipt(1, 0, 0);
    post(reply, B).expectReceipt(0, 1, 0);
    assertThat(inbox.actions()).extracting(Published::key).containsExactly("BILLING");
  }

  @Test
  void copiesThatArriveTogetherKeepTheirFiles() throws IOException {
    byte[] file = {1, 2, 3};
    List<byte[]> posts =
        List.of(sendGrid(A, file), sendGrid(B, file), sendGrid(A, file), sendGrid(B, file));
    posts.stream()
        .map(BodyPublishers::ofByteArray)
        .map(body -> Http.sendAsync(inbox.request("sendgrid", Inbox.SECRET, body)))
        .toList()
        .forEach(answer -> answer.join().expect(200));

    assertThat(inbox.actions()).extracting(Published::key).containsExactlyInAnyOrder(A, B);
    assertThat(inbox.events())
        .allSatisfy(
            event -> assertThat(Inbox.file(event.message().at("/attachments/0"))).isEqualTo(file));
  }

  /** Such a mail has the one dedupe key that the previous release stored for every mail. */
  @Test
  void aMailWhoseStubsWereNotRecordedStaysADuplicate() {
    String mail = mail("Before");
    inbox.save();
    post(mail, A).expectReceipt(1, 0, 0);
    inbox.save("'stub_addresses':true");
    post(mail, A).expectReceipt(0, 1, 0);
  }

  @Test
  void aParkedCopyDoesNotKeepTheMailFromItsStub() {
    inbox.save("'stub_addresses':true");
    String anonymous = "Subject: From nobody\n\nHi";
    post(anonymous, "help").expectReceipt(0, 0, 1);
    post(anonymous, A).expectReceipt(1, 0, 0);

    inbox.save("'stub_addresses':true,'default_stubref':'TRIAGE'");
    retryParked().expect(409);
    assertThat(inbox.actions()).extracting(Published::key).containsExactly(A);
  }

  @Test
  void aLateCopyLeavesAStubSessionThatWasSetSince() {
    String mail = mail("For both", "Message-ID: <both@x>");
    post(mail, B).expectReceipt(1, 0, 0);
    inbox.stubSession(inbox.lastEvent().at("/message/peer"), B);
    post(mail, A).expectReceipt(1, 0, 0);
    post(mail("And more", "In-Reply-To: <both@x>"), "help").expectReceipt(1, 0, 0);

    assertThat(inbox.actions()).extracting(Published::key).containsExactly(B, A, B);
  }

  @Test
  void theDefaultStubGetsNoSecondCopyForItsOwnAddress() {
    inbox.save("'stub_addresses':true,'default_stubref':'" + A + "'");
    String mail = mail("For one");
    post(mail, "help").expectReceipt(1, 0, 0);
    post(mail, A).expectReceipt(0, 1, 0);
  }

  @Test
  void aPostForTooManyStubsIsParkedUntilAnOperatorRetriesIt() {
    String mail = mail("For all");
    String[] stubs = IntStream.range(0, 21).mapToObj(i -> A + i).toArray(String[]::new);
    post(mail, stubs).expectReceipt(0, 0, 1);
    assertThat(inbox.log("&parked=true").at("/0/parked_reason").asText()).contains("21 stubs");
    post(mail, stubs).expectReceipt(0, 1, 0);
    post(mail, stubs[0]).expectReceipt(1, 0, 0);

    retryParked().expect(200);
    assertThat(inbox.actions()).extracting(Published::key).containsExactlyInAnyOrder(stubs);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMailThatWasParkedStillGoesOnlyToItsThreadsStub(boolean retriedFirst) {
    String thread = UUID.randomUUID().toString();
    inbox.stubSession(thread, B);
    String reply = mail("Paid", "To: help+" + thread + "@shop.example");
    post(reply, IntStream.range(0, 21).mapToObj(i -> A + i).toArray(String[]::new))
        .expectReceipt(0, 0, 1);

    if (retriedFirst) {
      retryParked().expect(200);
      post(reply, B).expectReceipt(0, 1, 0);
    } else {
      post(reply, A).expectReceipt(1, 0, 0);
      retryParked().expect(409);
    }

    assertThat(inbox.actions()).extracting(Published::key).containsExactly(B);
  }

  private Http.Answer retryParked() {
    String id = inbox.log("&parked=true").at("/0/id").asText();
    return HTTP.post("/messages/" + id + "/retry", "");
  }

  private static byte[] sendGrid(String stub, byte[] file) throws IOException {
    return new Letter("1@example.com", stub + "@shop.example", file).as(Letter.Mode.SENDGRID_RAW);
  }

  private Http.Answer post(String mail, String... localParts) {
    String query =
        Stream.of(localParts)
            .map(local -> "recipient=" + local + "@shop.example")
            .collect(Collectors.joining("&"));
    return inbox.post("raw?" + query, mail.getBytes(UTF_8));
  }
}
