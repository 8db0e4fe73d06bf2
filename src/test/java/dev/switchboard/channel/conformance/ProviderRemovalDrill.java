package dev.switchboard.channel.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Child;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.Notified;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Servers;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.FileUtils;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Builds the product without one provider's package, and runs it on a database that still holds
 * that provider's profile and conversation. {@code -Dprovider=NAME} limits it to one provider.
 */
class ProviderRemovalDrill {
  private static final String PROFILE = "drill";
  private static final List<ChannelFixture> fixtures = new ArrayList<>();

  private static Servers servers;
  private static Consumed kafka;

  static List<String> providers() throws IOException {
    String only = System.getProperty("provider");
    return only == null ? Providers.names() : List.of(only);
  }

  @BeforeAll
  static void useEveryChannelWithTheWholeProduct() throws Exception {
    servers = new Servers(Node.QUICK_START);
    try (Node whole = Node.launch(Scratch.folder(), servers.settings()).ready()) {
      kafka = new Consumed(whole);
      for (String provider : Providers.names()) {
        ChannelFixture fixture = Providers.fixtureOf(provider);
        fixtures.add(fixture);
        whole.http().put(profileOf(fixture), fixture.profile()).expect(201);
        receiveAndAnswer(whole, fixture);
      }
    }
  }

  @AfterAll
  static void stop() throws Exception {
    kafka.close();
    servers.close();
    for (ChannelFixture fixture : fixtures) {
      fixture.close();
    }
  }

  @ParameterizedTest(name = "without {0}")
  @MethodSource("providers")
  void theOtherChannelsAreServed(String removed) throws Exception {
    Path jar = buildWithout(removed);
    try (Node node =
        Node.launch(
            List.of(), Node.QUICK_START, jar, Scratch.folder(), servers.settings(), "--demo")) {
      node.ready().awaitOutput("keeps serving");
      assertThat(node.output())
          .contains("read back from Kafka")
          .doesNotContain("The demo stopped", "." + removed + ".incoming.", "/webhooks/" + removed);

      Http http = node.http();
      String openApi = Http.send(http.anonymous("/q/openapi")).expect(200).text();
      for (ChannelFixture fixture : fixtures) {
        if (fixture.channel().equals(removed)) {
          post(http, fixture, "unheard").expect(404);
          http.get(profileOf(fixture)).expect(404);

        } else {
          receiveAndAnswer(node, fixture);
          assertThat(openApi).contains("/webhooks/" + fixture.channel());
        }
      }

      // One build takes most of a minute, so a run reports every remaining fault.
      SoftAssertions softly = new SoftAssertions();
      softly.assertThat(http.get("/profiles").text()).contains(PROFILE).doesNotContain(removed);
      http.metrics();
      List<String> pages = new ArrayList<>(List.of("", "/profiles", "/messages", "/simulator"));
      JsonNode log = http.get("/messages?limit=100").expect(200).json().path("items");
      softly.assertThat(log.findValuesAsText("channel")).contains(removed);
      for (JsonNode entry : log) {
        if (entry.path("channel").asText().equals(removed)) {
          String path = "/messages/" + entry.path("id").asText();
          softly.assertThat(http.get(path).status()).as(path).isEqualTo(200);
          pages.add(path);
        }
      }
      Operator operator = Operator.of(node);
      pages.forEach(
          page ->
              softly.assertThat(operator.get(page).status()).as("/console" + page).isLessThan(400));
      softly.assertThat(node.output().lines().filter(line -> line.contains(" ERROR "))).isEmpty();
      softly
          .assertThat(openApi.lines().filter(line -> line.contains("/webhooks/" + removed)))
          .isEmpty();
      softly.assertAll();
    }
  }

  /** Returns the jar of a copy of the project that lacks the provider's Java and resources. */
  private static Path buildWithout(String provider) throws Exception {
    Path copy = Scratch.folder();
    String ownFiles = ".*/provider/" + provider + "([/.].*)?";
    FileUtils.copyDirectory(
        new File("src/main"),
        copy.resolve("src/main").toFile(),
        file -> !file.getPath().matches(ownFiles));
    FileUtils.copyDirectory(new File(".mvn"), copy.resolve(".mvn").toFile());
    Files.copy(Path.of("pom.xml"), copy.resolve("pom.xml"));
    try (Child maven =
        new Child(List.of("mvn", "-B", "-q", "-Dmaven.test.skip", "package"), Map.of(), copy)) {
      maven.handle().onExit().get(10, TimeUnit.MINUTES);
      assertThat(maven.awaitExit()).as(maven::output).isZero();
    }
    return copy.resolve("target/quarkus-app/quarkus-run.jar");
  }

  private static void receiveAndAnswer(Node node, ChannelFixture fixture) {
    String text = UUID.randomUUID().toString();
    post(node.http(), fixture, text).expect(200);
    List<Published> events = kafka.settled(record -> record.at("/message/text").equals(text));
    assertThat(events).as(fixture.channel()).hasSize(1);

    Notified.send(node.http(), fixture.notification(PROFILE, events.get(0).message(), text))
        .await(fixture.acceptedStatus());
    assertThat(fixture.acceptedTexts()).endsWith(text);
  }

  private static Http.Answer post(Http http, ChannelFixture fixture, String text) {
    return Http.send(
        fixture.webhook(http, PROFILE, fixture.message(text), fixture.webhookSecret()));
  }

  private static String profileOf(ChannelFixture fixture) {
    return "/profiles/" + fixture.channel() + "/" + PROFILE;
  }
}
