package dev.switchboard.console;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.FreePort;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.SendingNumber;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.Wait;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.FormElement;
import org.junit.jupiter.api.Test;

class ConsoleFormsIT {
  private static final Operator OPERATOR = Operator.of(Shared.NODE);
  private static final String ANN = "27820000001";

  /** What a browser would post of the form as it stands, after these fields. */
  private static String[] unchanged(Document page, String... first) {
    FormElement form = page.expectForm("form.card");
    return Stream.concat(
            Stream.of(first),
            form.formData().stream().flatMap(field -> Stream.of(field.key(), field.value())))
        .toArray(String[]::new);
  }

  @Test
  void aProfileIsMadeAndEditedAndItsSecretsAreKeptButNeverShown() {
    String name = Shared.uniqueName("form");
    String page =
        OPERATOR.follow(
            "/profiles/email",
            "name",
            name,
            "address",
            "help@shop.example",
            "webhook_secret",
            "hush-1",
            "sandbox",
            "on",
            "group_addresses",
            "a@shop.example, b@shop.example",
            "smtp.host",
            "127.0.0.1",
            "smtp.port",
            "2525",
            "smtp.security",
            "none",
            "smtp.username",
            "me",
            "smtp.password",
            "hush-2");
    ObjectNode saved =
        ((ObjectNode) HTTP.get("/profiles/email/" + name).json()).without("updated_at");
    assertThat(saved.at("/smtp/port").intValue()).isEqualTo(2525);
    assertThat(saved.path("group_addresses")).hasSize(2);
    assertThat(saved.has("imap")).isFalse();

    Document shown = OPERATOR.page(page);
    assertThat(shown.outerHtml())
        .doesNotContain("hush-")
        .contains("/webhooks/email/" + name + "/sendgrid");
    OPERATOR.follow(page, unchanged(shown));
    assertThat(
            ((ObjectNode) HTTP.get("/profiles/email/" + name).json())
                .<JsonNode>without("updated_at"))
        .isEqualTo(saved);

    OPERATOR.follow(page, unchanged(shown, "clear.webhook_secret", "on", "clear.smtp", "on"));
    assertThat(HTTP.get("/profiles/email/" + name).json().path("secrets_set")).isEmpty();
    assertThat(OPERATOR.submit(page, unchanged(shown, "smtp.port", "0")).expect(400).at("/field"))
        .isEqualTo("smtp.port");
    assertThat(
            OPERATOR
                .submit("/profiles/email", "name", name, "address", "x@shop.example")
                .expect(400)
                .at("/detail"))
        .contains("taken");
  }

  @Test
  void recordsAreSetAndCancelledFromTheConversation() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(Meta.text(ANN, "hello"));
    String page = "/conversations/" + number.log("").at("/0/conversation_id").asText();

    OPERATOR.follow(page + "/stubsession", "stubref", "order", "timeout_hours", "2");
    OPERATOR.follow(page + "/nextreply", "stubref", "survey");
    assertThat(OPERATOR.page(page).expectFirst(".records").text())
        .contains("order expires in 2 hours", "survey expires in 60 minutes", "Open");
    OPERATOR.follow(page + "/nextreply/cancel");
    number.receive(Meta.text(ANN, "again"));

    assertThat(number.actions()).extracting(Published::key).containsExactly("order");
    assertThat(OPERATOR.submit(page + "/nextreply", "stubref", "a b").expect(400).at("/field"))
        .isEqualTo("stubref");
  }

  @Test
  void aBlankFieldCountsAsAbsent() {
    TelegramBot bot = TelegramBot.create("'sandbox':true");
    String simulator = "/simulator/telegram/" + bot.name();

    OPERATOR.follow(simulator + "/customer", "from", " 7 ", "text", " hi ", "reply_to", "");
    OPERATOR.follow(
        simulator + "/stub", "to", "7", "stubref", "a", "text", "hello", "specificreply_uuid", " ");

    assertThat(OPERATOR.page("/messages?q=&channel=&route=+&until=&profile=" + bot.name()).text())
        .contains("hi", "unsolicited");
  }

  @Test
  void aStashIsShownAndCancelled() {
    WhatsAppNumber number = WhatsAppNumber.create("'sandbox':true");
    OPERATOR.follow(
        "/simulator/whatsapp/" + number.name() + "/stub",
        "to",
        ANN,
        "stubref",
        "order",
        "text",
        "Anyone there?");
    String page = "/conversations/" + HTTP.get(number.conversation(ANN)).at("/conversation_id");
    assertThat(OPERATOR.page(page).expectFirst(".records").text()).contains("Closed", "1 waiting");

    OPERATOR.follow(page + "/stash/cancel");

    assertThat(number.onlyEvent().at("/status/value")).isEqualTo("rejected");
    assertThat(OPERATOR.page(page).text())
        .contains("Empty", "The stash was cancelled in the console.");
  }

  @Test
  void aReplayTakesOneMessageAndNotItsNeighbour() {
    WhatsAppNumber number = WhatsAppNumber.create();
    number.receive(Meta.text(ANN, "one"), Meta.text(ANN, "two"));
    String page = "/messages/" + number.log("").at("/0/id").asText();

    OPERATOR.follow(page + "/replay");

    assertThat(number.events())
        .filteredOn(event -> event.headers().containsKey("ce_replayid"))
        .extracting(event -> event.at("/message/text"))
        .containsExactly("two");
    assertThat(OPERATOR.page(page + "/records/0").text())
        .contains("ce_subject", "\"two\"")
        .doesNotContain("ce_replayid");
    OPERATOR.submit(page + "/replay", "registration", UUID.randomUUID().toString()).expect(400);
  }

  @Test
  void aRegistrationIsMadeTestedAndItsDeadLetterRetried() {
    try (Receiver receiver = new Receiver()) {
      String room = Shared.uniqueName("form");
      receiver.answer("/in", call -> Receiver.Answer.of(500));
      String page =
          OPERATOR.follow(
              "/registrations/new",
              "registration_name",
              room,
              "events.event.mechanism",
              "evt",
              "events.event.path",
              room + ".#.paid",
              "events.event.timeout_seconds",
              "600",
              "trigger",
              "trigger_webhook",
              "trigger_webhook.url",
              receiver.url("/in"),
              "trigger_webhook.secret",
              Receiver.SECRET);
      OPERATOR.follow(page, "definition", OPERATOR.page(page).expectFirst("textarea").val());

      Document trial =
          OPERATOR.page("/registrations?path=" + room + ".7.paid&pattern=" + room + ".%23");
      assertThat(trial.expectFirst(".verdicts li").text()).startsWith("receives " + room);
      assertThat(trial.expectFirst(".summary").text()).contains("does not match", "3 segments");

      HTTP.post("/emit", "{'mechanism':'evt','path':'" + room + ".7.paid'}").expect(202);
      Document dead =
          Wait.withTimeout()
              .until(() -> OPERATOR.page(page), shown -> !shown.select(".s-dead").isEmpty());
      assertThat(dead.outerHtml()).doesNotContain(Receiver.SECRET);
      assertThat(OPERATOR.page("").select(".tile.alarm").text()).contains("Dead letters");
      receiver.answer("/in", call -> Receiver.Answer.of(200));
      OPERATOR.follow(dead.expectFirst(".deliveries form").attr("action"));
      Wait.until("the delivery", () -> !OPERATOR.page(page).select(".s-delivered").isEmpty());
      for (int i = 0; i < 20; i++) {
        HTTP.post("/emit", "{'mechanism':'evt','path':'" + room + ".8.paid'}").expect(202);
      }
      assertThat(OPERATOR.page(page).expectFirst("#deliveries header a").attr("href"))
          .isEqualTo(page.replace("/registrations/", "/deliveries?registration="));
      OPERATOR.follow(page + "/delete");
      assertThat(OPERATOR.page(page).text()).contains("No live registration");
    }
  }

  @Test
  void theOverviewCountsTrafficAndNamesAFailingProfile() {
    Supplier<Long> commands =
        () ->
            OPERATOR.page("?span=day").select(".numbers a[href*=telegram][href$=command]").stream()
                .mapToLong(cell -> Long.parseLong(cell.text()))
                .sum();
    TelegramBot bot = TelegramBot.create("'commands':true");
    Wait.until(
        "earlier counts",
        () ->
            Shared.NODE
                .postgres()
                .column(
                    "select (select coalesce(sum(count), 0) from traffic where channel = 'telegram'"
                        + " and route = 'command') >= (select count(*) from message_log where"
                        + " channel = 'telegram' and route_kind = 'command')")
                .contains("t"));
    long before = commands.get();

    bot.receive(Updates.text(Updates.ANN, "/a"), Updates.text(Updates.ANN, "/b"));
    bot.save(
        "'polling':true,'bot_token':'1:a','api_base_url':'http://127.0.0.1:"
            + FreePort.next()
            + "'");

    Wait.until("two more commands", () -> commands.get() == before + 2);
    Wait.until(
        "the fault", () -> OPERATOR.page("").text().contains(bot.name() + ": Reading fails."));
    bot.delete();
  }

  @Test
  void aLongMailKeepsItsSenderAndTextAlsoOnceItsProfileIsDeleted() {
    Inbox inbox = Inbox.create("'sandbox':true");
    OPERATOR.follow(
        "/simulator/email/" + inbox.name() + "/customer",
        "from",
        "ann@example.com",
        "raw",
        Inbox.mail("many words\n".repeat(60_000)));
    String conversation = "/conversations/" + inbox.log("").at("/0/conversation_id").asText();
    HTTP.delete(inbox.profile()).expect(204);

    assertThat(OPERATOR.page("/messages?profile=" + inbox.name()).select(".log a").text())
        .contains("ann@example.com", "Order");
    assertThat(OPERATOR.page(conversation).select(".bubble .text").text()).startsWith("many words");
  }

  @Test
  void whatWasQueuedInASandboxNeverReachesTheProvider() {
    try (SendingNumber live = SendingNumber.create()) {
      WhatsAppNumber number = live.number().save(live.meta().fields(), "'sandbox':true");
      OPERATOR.follow(
          "/simulator/whatsapp/" + number.name() + "/stub",
          "to",
          ANN,
          "stubref",
          "order",
          "text",
          "Only a trial");
      number.save(live.meta().fields());

      number.receive(Meta.text(ANN, "hello"));

      Wait.until("the stash to go", () -> !number.log("&stubref=order").isEmpty());
      assertThat(live.sentTexts()).isEmpty();
    }
  }

  @Test
  void theSimulatorTouchesOnlyASandbox() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String page = "/simulator/whatsapp/" + number.name();

    OPERATOR.get(page).expect(403);
    OPERATOR.submit(page + "/customer", "from", ANN, "text", "hello").expect(403);
    OPERATOR.submit(page + "/stub", "to", ANN, "stubref", "order", "text", "hello").expect(403);
    assertThat(number.log("")).isEmpty();

    number.save("'sandbox':true");
    OPERATOR.follow(page + "/customer", "from", "+27 82 000 0001", "name", "Ann", "text", "hello");
    assertThat(number.routes()).containsExactly("cbh P.from." + ANN);
  }
}
