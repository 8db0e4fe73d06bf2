package dev.switchboard.channel.conformance;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Shared.KAFKA;
import static dev.switchboard.harness.Shared.NODE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.description.DescriptionCheck;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every channel must do. Each test ends with a search for the profile's secrets. */
public abstract class ChannelConformance implements ChannelFixture {
  /** The first back-off of a message, and the first pause of a profile, less clock rounding. */
  private static final Duration FIRST_BACK_OFF = Duration.ofMillis(990);

  private final List<Http.Answer> answers = new ArrayList<>();
  private final List<Notified> notifications = new ArrayList<>();
  private String name;

  @BeforeEach
  void createProfile() {
    name = Shared.uniqueName("conformance");
    keep(HTTP.put(profilePath(), profile())).expect(201);
  }

  @AfterEach
  void noSecretHasLeaked() throws Exception {
    try {
      Map<String, String> output = output();
      secrets().forEach(secret -> assertThat(SecretSearch.placesOf(secret, output)).isEmpty());
    } finally {
      HTTP.delete(profilePath()).expect(204);
      close();
    }
  }

  @ParameterizedTest(name = "secret: {0}")
  @NullSource
  @ValueSource(strings = "another-secret")
  void aRequestWithoutValidProofOfOriginIsRefusedAndLeavesNoTrace(String secret) {
    byte[] body = message("hello");
    post(body, secret).expect(401);
    post(unreadable(), secret).expect(401);
    assertThat(log("")).isEmpty();

    // A forgery must not make the real message look like a redelivery.
    post(body);
    assertThat(textsOf(events())).containsExactly("hello");
  }

  @Test
  void aRedeliveryIsAcknowledgedAndPublishesNothing() {
    byte[] body = message("yes");
    postAtOnce(List.of(body, body, body));
    post(body);
    assertThat(events()).hasSize(1);

    // The same text in a new message is no redelivery.
    post(message("yes"));
    assertThat(textsOf(events())).containsExactly("yes", "yes");
    assertThat(log("")).hasSize(2);
  }

  @Test
  void anUnreadableRequestIsParkedOnceWithItsBytesAndHoldsUpNothing() {
    byte[] body = unreadable();
    post(body);
    post(body);
    post(message("after"));

    JsonNode parked = onlyParked();
    assertThat(parked.path("parked_reason").asText()).isNotBlank();
    assertThat(HTTP.get(pathOf(parked) + "/raw").expect(200).response().body()).isEqualTo(body);
    assertThat(retry(parked).expect(422).at("/detail")).contains("stays parked");
    assertThat(textsOf(events())).containsExactly("after");
  }

  @Test
  void aParkedMessageIsPublishedOnceWhenItIsRetried() {
    // PostgreSQL refuses to store this text, which parks a message of any channel.
    String refused = "refused " + UUID.randomUUID();
    byte[] body = message(refused);
    NODE.postgres()
        .execute(
            "alter table outbox add constraint conformance check (value not like '%%%s%%') not valid"
                .formatted(refused));
    try {
      post(body);
    } finally {
      NODE.postgres().execute("alter table outbox drop constraint conformance");
    }
    JsonNode parked = onlyParked();
    assertThat(events()).isEmpty();

    retry(parked).expect(200);
    retry(parked).expect(409);
    post(body);

    assertThat(textsOf(events())).containsExactly(refused);
    assertThat(events().get(0).message().path("id")).isEqualTo(parked.path("id"));
    assertThat(log("&parked=true")).isEmpty();
  }

  @Test
  void aConversationReachesKafkaInTheOrderOfAcceptance() {
    List<String> oneByOne = numbered("one by one", 5);
    List<String> atOnce = numbered("at once", 10);
    oneByOne.forEach(text -> post(message(text)));
    postAtOnce(atOnce.stream().map(this::message).toList());

    List<Published> events = events();
    assertThat(events).extracting(Published::key).containsOnly(events.get(0).key());
    assertThat(events)
        .extracting(Published::sequence)
        .isEqualTo(LongStream.rangeClosed(1, 15).boxed().toList());
    assertThat(textsOf(events.subList(0, 5))).isEqualTo(oneByOne);
    assertThat(textsOf(events.subList(5, 15))).containsExactlyInAnyOrderElementsOf(atOnce);
  }

  /**
   * A conversation sends in order, so a repeat of the first message would reach the provider before
   * the second does. The stand-in would accept it, because it fails only one send.
   */
  @ParameterizedTest(name = "{0}, {1}")
  @Execution(ExecutionMode.CONCURRENT)
  @CsvSource(
      useHeadersInDisplayName = true,
      delimiter = '|',
      textBlock =
          """
          FAULT       | FIRST ENDS AS | PROVIDER ACCEPTS   | BACKS OFF | PROFILE PAUSES
                      | accepted      | first second third | false     | false
          TRANSIENT   | accepted      | first second third | true      | false
          THROTTLED   | accepted      | first second third | true      | true
          PERMANENT   | failed        | second third       | false     | false
          CREDENTIALS | accepted      | first second third | true      | true
          NO_ANSWER   | unknown       | second third       | false     | true
          """)
  void eachAnswerOfTheProviderHasItsOutcome(
      SendFault fault, String outcome, String accepted, boolean backsOff, boolean profilePauses) {
    post(message("hello"));
    JsonNode hello = events().get(0).message();
    if (fault != null) {
      failNextSend(fault);
    }
    Notified first = send(hello, "first");
    Notified second = send(hello, "second");
    send(hello, "third").await(acceptedStatus());

    assertThat(acceptedTexts()).containsExactly(accepted.split(" "));
    if (outcome.equals("accepted")) {
      assertThat(first.status()).isEqualTo(acceptedStatus());
      assertThat(first.read().at("/provider_message_id")).isNotBlank();
    } else {
      assertThat(first.status()).isEqualTo(outcome);
      assertThat(first.read().at("/error/title")).isNotBlank();
      assertThat(first.published()).containsExactly(outcome);
    }
    if (backsOff) {
      assertThat(Duration.between(firstOutcomeAt(first), firstOutcomeAt(second)))
          .isGreaterThan(FIRST_BACK_OFF);
    }
    assertThat(HTTP.get(profilePath()).json().path("sending").hasNonNull("last_error"))
        .as("the profile shows why it paused")
        .isEqualTo(profilePauses);
  }

  @Test
  void aMessageThatMeetsAClosedWindowWaitsUntilThePersonWrites() {
    failNextSend(SendFault.WINDOW_CLOSED);
    post(message("hello"));

    Notified first = send(events().get(0).message(), "first");
    first.await("stashed");
    assertThat(acceptedTexts()).doesNotContain("first");

    post(message("back"));
    first.await(acceptedStatus());
    assertThat(acceptedTexts()).containsOnlyOnce("first");
  }

  @Test
  void itsAnswersAndRecordsAreCheckedAgainstTheDescriptions() {
    int answersBefore = DescriptionCheck.answersChecked();
    int recordsBefore = DescriptionCheck.recordsChecked();

    post(message("hello"));
    assertThat(DescriptionCheck.answersChecked()).isGreaterThan(answersBefore);
    assertThat(events()).hasSize(1);
    assertThat(DescriptionCheck.recordsChecked()).isGreaterThan(recordsBefore);
  }

  @Test
  void secretsAreStoredEncrypted() {
    post(message("hello"));

    assertThat(NODE.postgres().columnsHolding(name)).isNotEmpty();
    secrets().forEach(secret -> assertThat(NODE.postgres().columnsHolding(secret)).isEmpty());
  }

  /** This proves that the search at the end of each test reads what it claims to read. */
  @Test
  void theSearchForSecretsFindsAPlantedOne() {
    String planted = "planted-" + UUID.randomUUID();
    post(message(planted));

    assertThat(SecretSearch.placesOf(planted, output()))
        .containsExactlyInAnyOrder("Kafka", "HTTP answers");
    assertThat(SecretSearch.placesOf("Switchboard is ready", output()))
        .containsExactly("the node's log");
  }

  /** Returns everything that the node has let out about this profile, by the place where it is. */
  private Map<String, String> output() {
    keep(HTTP.get(profilePath())).expect(200);
    keep(HTTP.metrics());
    log("").forEach(entry -> keep(HTTP.get(pathOf(entry))).expect(200));
    notifications.forEach(notification -> keep(notification.read()));
    return Map.of(
        "Kafka",
        KAFKA.settled(record -> record.value().toString().contains(name)).toString(),
        "HTTP answers",
        answers.stream()
            .map(answer -> answer.response().headers().map() + answer.text())
            .toList()
            .toString(),
        "the node's log",
        NODE.output());
  }

  private Stream<String> secrets() {
    return Stream.concat(Stream.of(webhookSecret()), otherSecrets().stream());
  }

  private void post(byte[] body) {
    post(body, webhookSecret()).expect(200);
  }

  private Http.Answer post(byte[] body, String secret) {
    return keep(Http.send(webhook(HTTP, name, body, secret)));
  }

  private void postAtOnce(List<byte[]> bodies) {
    List<CompletableFuture<Http.Answer>> posts =
        bodies.stream()
            .map(body -> Http.sendAsync(webhook(HTTP, name, body, webhookSecret())))
            .toList();
    posts.forEach(post -> keep(post.join()).expect(200));
  }

  private Notified send(JsonNode message, String text) {
    Notified sent = Notified.send(HTTP, notification(name, message, text));
    notifications.add(sent);
    return sent;
  }

  /** The history starts with the queueing, so its second entry is the outcome of the first call. */
  private static Instant firstOutcomeAt(Notified notification) {
    return Instant.parse(notification.read().at("/history/1/at"));
  }

  private Http.Answer retry(JsonNode entry) {
    return keep(HTTP.post(pathOf(entry) + "/retry", ""));
  }

  /** The profile's message events. Those with one key are in the order of their offsets. */
  private List<Published> events() {
    return KAFKA.settled(
        record -> !record.isAction() && record.at("/message/profile").equals(name));
  }

  private JsonNode onlyParked() {
    JsonNode parked = log("&parked=true");
    assertThat(parked).hasSize(1);
    return parked.get(0);
  }

  private JsonNode log(String filters) {
    return keep(HTTP.get("/messages?channel=" + channel() + "&profile=" + name + filters))
        .expect(200)
        .json()
        .path("items");
  }

  private Http.Answer keep(Http.Answer answer) {
    answers.add(answer);
    return answer;
  }

  private String profilePath() {
    return "/profiles/" + channel() + "/" + name;
  }

  private static String pathOf(JsonNode logEntry) {
    return "/messages/" + logEntry.path("id").asText();
  }

  private static List<String> textsOf(List<Published> events) {
    return events.stream().map(event -> event.at("/message/text")).toList();
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> prefix + " " + i).toList();
  }
}
