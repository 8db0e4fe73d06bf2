package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Wait;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DynamicTest;

/** Webhook deliveries that are waiting, in flight and dead, and a template's dead letter. */
final class StoredDeliveries implements Stored {
  private static final String SECRET =
      "whsec_"
          + Base64.getEncoder()
              .encodeToString("a stored key, and no secret at all".getBytes(UTF_8));

  @Override
  public void write(Site site) {
    Receiver receiver = site.around.receiver;
    receiver.answer("/waiting", call -> new Receiver.Answer(503, Map.of("Retry-After", "600")));
    receiver.answer("/dead", call -> Receiver.Answer.of(410));
    receiver.answer("/in-flight", call -> Receiver.Answer.NEVER);
    for (String name : List.of("waiting", "dead", "in-flight")) {
      BusCalls.register(site, name, "evt", "hooks." + name, webhook(site, "/" + name));
    }
    site.remember(BusCalls.registration("waiting"));
    BusCalls.emit(site, "evt", "hooks.waiting", "first");
    BusCalls.emit(site, "evt", "hooks.waiting", "second");
    Wait.until(
        "a failed attempt",
        () ->
            site.http
                .get("/deliveries?registration=" + BusCalls.uuid("waiting"))
                .text()
                .contains("503"));

    // The template fails because only the new build is given a SWITCHBOARD_STUB_URL.
    BusCalls.register(
        site,
        "template",
        "evt",
        "hooks.template",
        "'trigger_stubaction':{'stubref':'LINKED','action_name':'run','message':'{{stuburl"
            + " data.word}}'}");
    for (String name : List.of("dead", "template")) {
      BusCalls.emit(site, "evt", "hooks." + name, "AGAIN");
      site.facts.put(name + " letter", await(site, name, "dead"));
      site.remember("/deliveries/" + site.facts.get(name + " letter"));
      // A retry must then use the delivery's own copy of the trigger.
      site.http.delete(BusCalls.registration(name)).expect(204);
    }
  }

  @Override
  public void interrupt(Site site) {
    BusCalls.emit(site, "evt", "hooks.in-flight", "repeated");
    site.facts.put(
        "webhook-id in flight",
        site.around.receiver.awaitCalls("/in-flight", 1).get(0).header("webhook-id"));
  }

  @Override
  public List<DynamicTest> checks(Site site) {
    return List.of(
        dynamicTest(
            "waiting deliveries go in order, signed with the old secret",
            () -> {
              BusCalls.emit(site, "evt", "hooks.waiting", "third");
              assertThat(signedWords(site, "/waiting", 3))
                  .containsExactly("first", "second", "third");
            }),
        dynamicTest(
            "a delivery in flight is repeated under its id",
            () -> {
              assertThat(signedWords(site, "/in-flight", 1)).containsExactly("repeated");
              assertThat(site.around.receiver.calls("/in-flight").get(0).header("webhook-id"))
                  .isEqualTo(site.facts.get("webhook-id in flight"));
            }),
        dynamicTest(
            "dead letters can be retried",
            () -> {
              assertThat(site.around.receiver.calls("/dead")).isEmpty();
              for (String letter : List.of("dead letter", "template letter")) {
                Http.Answer answer =
                    site.http.post("/deliveries/" + site.facts.get(letter) + "/retry", "");
                assertThat(answer.status()).as(answer::text).isBetween(200, 202);
              }
              assertThat(signedWords(site, "/dead", 1)).containsExactly("AGAIN");
              assertThat(BusCalls.actionsFor(site, "LINKED"))
                  .containsExactly("run: https://stubs.example/AGAIN");
            }));
  }

  static String webhook(Site site, String path) {
    return "'trigger_webhook':{'url':'"
        + site.around.receiver.url(path)
        + "','secret':'"
        + SECRET
        + "'}";
  }

  /** Gives the id of a registration's delivery, once it has this status. */
  static String await(Site site, String registration, String status) {
    return Wait.withTimeout()
        .alias("a delivery to be " + status)
        .until(
            () ->
                site.http
                    .get(
                        "/deliveries?status="
                            + status
                            + "&registration="
                            + BusCalls.uuid(registration))
                    .at("/items/0/id"),
            id -> !id.isEmpty());
  }

  private static List<String> signedWords(Site site, String path, int count) throws Exception {
    List<String> words = new ArrayList<>();
    for (Receiver.Call call : site.around.receiver.awaitCalls(path, count)) {
      call.verify(SECRET);
      words.add(Facts.json(call.body()).at("/data/word").asText());
    }
    return words;
  }
}
