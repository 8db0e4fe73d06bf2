package dev.switchboard.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.FilePayload;
import dev.switchboard.bus.webhook.Receiver;
import dev.switchboard.harness.Account;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Uploads;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.provider.email.Inbox;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConsoleJourney {
  private static final String ANN = "27820000001";
  private static final String MARKUP =
      "<script>alert(1)</script><img src=x onerror=alert(2)>{cdi:x}";

  private final Tab tab = new Tab();
  private final Page page = tab.page;

  @AfterEach
  void close() {
    tab.close();
  }

  private Locator decidingRow() {
    return page.locator(".rows .decided");
  }

  private void attach(String name, String type, byte[] bytes) {
    page.getByLabel("Attach a file").setInputFiles(new FilePayload(name, type, bytes));
  }

  private byte[] download(Locator link) throws IOException {
    return Files.readAllBytes(page.waitForDownload(link::click).path());
  }

  @Test
  void signingInAndOutByKeyboard() {
    page.navigate("/console/profiles");
    page.getByLabel("API key").fill("not the key");
    tab.leadingOn(() -> page.keyboard().press("Enter"));
    assertThat(page.locator("[role=alert]")).hasText("That is not the API key.");

    assertThat(page.getByLabel("API key")).isFocused();
    page.keyboard().insertText(Shared.NODE.apiKey());
    tab.leadingOn(() -> page.keyboard().press("Enter"));
    assertThat(page.locator("h1")).hasText("Profiles");
    Assertions.assertThat(page.evaluate("document.cookie")).isEqualTo("");

    page.keyboard().press("/");
    page.keyboard().insertText("/track");
    tab.leadingOn(() -> page.keyboard().press("Enter"));
    assertThat(page.locator(".log")).containsText("/track AB12");

    tab.press("Sign out");
    page.navigate("/console/messages");
    assertThat(page.locator("h1")).hasText("Sign in to Switchboard");
  }

  @ParameterizedTest
  @ValueSource(strings = {"whatsapp", "telegram"})
  void aChat(String channel) throws IOException {
    Account account =
        channel.equals("whatsapp")
            ? WhatsAppNumber.create("'sandbox':true")
            : TelegramBot.create("'sandbox':true");
    tab.signedInAt("/simulator/" + channel + "/" + account.name());

    page.getByLabel("Your message").fill("Hello");
    tab.leadingOn(() -> page.keyboard().press("Enter"));
    assertThat(decidingRow()).containsText("unsolicited");

    page.getByLabel("Buttons").fill("Yes, No");
    page.getByLabel("Specific-reply uuid").fill("delivery-7");
    tab.ask("order-7", "Deliver on Friday?");
    tab.press("Yes");
    assertThat(decidingRow()).containsText("It replies to a message with the uuid delivery-7.");
    assertThat(page.locator(".rows .outranked")).containsText("A stubsession for order-7");

    tab.button("Reply").click();
    tab.say("Or Monday");
    assertThat(page.locator(".mine blockquote").last()).hasText("Deliver on Friday?");

    byte[] bytes = Uploads.noise(300_000);
    attach("plan.pdf", "application/pdf", bytes);
    tab.say("The way to my door");
    assertThat(page.locator(".summary"))
        .containsText("It went to order-7, which held the stubsession.");
    Assertions.assertThat(download(page.locator(".file"))).isEqualTo(bytes);
    page.locator("details.record", new Page.LocatorOptions().setHasText("heimdall.actions"))
        .locator("summary")
        .click();
    assertThat(page.locator(".record pre")).containsText("_update_from_" + channel);

    tab.follow("Open the message");
    assertThat(page.locator(".rows li")).hasCount(7);
    tab.follow("Open the conversation");
    assertThat(page.locator(".bubble .text"))
        .hasText(
            new String[] {"Hello", "Deliver on Friday?", "Yes", "Or Monday", "The way to my door"});
    Assertions.assertThat(
            account.events().stream()
                .filter(event -> event.sequence() > 0)
                .map(event -> event.kind() + " " + event.at("/message/type"))
                .distinct())
        .containsExactly(
            "unsolicited text",
            "specificreply choice",
            "specificreply text",
            "stubsession document");
  }

  @Test
  void aThreadOfMails() throws IOException {
    Inbox inbox = Inbox.create("'sandbox':true");
    tab.signedInAt("/simulator/email/" + inbox.name());

    page.getByLabel("Subject").fill("Größe");
    tab.say("Which size fits?");
    assertThat(decidingRow()).containsText("unsolicited");

    tab.ask("ticket-9", "Take the larger one.");
    attach("maße.txt", "text/plain", "42".getBytes(UTF_8));
    tab.say("Thank you");
    assertThat(decidingRow()).containsText("A stubsession for ticket-9");
    assertThat(page.locator(".bubble .subject").last()).hasText("Re: Größe");
    assertThat(page.locator(".file")).containsText("maße.txt");
    Assertions.assertThat(download(page.locator(".file"))).asString(UTF_8).isEqualTo("42");

    page.getByText("Paste a raw mail").click();
    page.getByLabel("The raw mail").fill(Inbox.mail("I am away.", "Auto-Submitted: auto-replied"));
    tab.press("Deliver it");
    assertThat(decidingRow()).containsText("automatic");
    Assertions.assertThat(inbox.actions())
        .extracting(action -> action.key() + ": " + action.at("/message"))
        .containsExactly("ticket-9: Thank you");
  }

  @Test
  void aMailThatAnOutsideStubBeginsAppearsAndIsAnswered() {
    Inbox inbox = Inbox.create("'sandbox':true");
    tab.signedInAt("/simulator/email/" + inbox.name());

    Shared.HTTP
        .post(
            "/notifications",
            "{'stubref':'invoice-3','send_to':{'c':{'type':'raw','value':'bob@example.com'}},'platforms':{'email':{'mailbox_name':'"
                + inbox.name()
                + "','subject':'Invoice','message':'Please pay.'}}}")
        .expect(202);
    tab.follow("To bob@example.com: Please pay.");
    tab.say("Paid");

    assertThat(decidingRow()).containsText("A stubsession for invoice-3");
    Assertions.assertThat(inbox.actions())
        .extracting(action -> action.at("/inbound/from"))
        .containsExactly("bob@example.com");
  }

  @Test
  void aParkedMessageAppearsLiveAndIsRetried() {
    WhatsAppNumber known = WhatsAppNumber.create();
    WhatsAppNumber unknown =
        new WhatsAppNumber(
            Shared.HTTP, Shared.KAFKA, Shared.uniqueName("wa"), "id-of-no-profile", known.secret());
    tab.signedInAt("/messages?profile=" + known.name());
    assertThat(page.locator("main")).containsText("No message matches");

    Http.send(known.request(unknown.bodyWith(Meta.list("messages", Meta.text(ANN, "Too early")))))
        .expectReceipt(0, 0, 1);
    tab.follow("No profile has phone_number_id");
    tab.button("Retry").click();
    assertThat(page.locator(".heading [role=alert]")).containsText("The message stays parked.");

    unknown.save();
    tab.press("Retry");
    assertThat(page.locator(".notice").first()).hasText("The message is routed.");
    assertThat(page.locator(".steps")).containsText("It was parked until");
    assertThat(page.locator(".record")).containsText("offset");
    Assertions.assertThat(unknown.onlyEvent().at("/message/text")).isEqualTo("Too early");
  }

  @Test
  void aRefusedFormKeepsWhatWasTypedAndPointsAtTheField() {
    tab.signedInAt("/profiles/telegram");
    page.locator("[name=name]").fill(Shared.uniqueName("tg"));
    page.locator("[name=webhook_secret]").fill("no spaces allowed");

    tab.button("Save the profile").click();

    assertThat(page.locator("[name=webhook_secret]")).isFocused();
    assertThat(page.locator("[name=webhook_secret]")).hasValue("no spaces allowed");
    assertThat(page.locator("main [role=alert]")).containsText("must be 1 to 256");
  }

  @Test
  void markupInATextANameOrAFileNameStaysText() {
    WhatsAppNumber number = WhatsAppNumber.create("'sandbox':true");
    tab.signedInAt(
        "/simulator/whatsapp/" + number.name() + "?name=" + Operator.encoded("\">" + MARKUP));
    attach("<img src>.html", "text/html", MARKUP.getBytes(UTF_8));
    tab.say(MARKUP);
    assertThat(page.locator(".bubble .author")).hasText("\">" + MARKUP);
    assertThat(page.locator(".file")).containsText("<img src>.html");
    page.waitForDownload(page.locator(".file")::click);
    page.locator("details.record summary").click();
    assertThat(page.locator(".record pre")).containsText(MARKUP);

    for (String next : List.of("Open the message", "Open the conversation", "Messages")) {
      assertThat(page.locator("main :is(script, img)")).hasCount(0);
      tab.follow(next);
      assertThat(page.locator("main")).containsText(MARKUP);
    }
    assertThat(page.locator("main :is(script, img)")).hasCount(0);
  }

  @Test
  void anHtmlMailRunsAndLoadsNothing() {
    try (Receiver outside = new Receiver()) {
      String html =
          """
          <meta http-equiv=refresh content="0;URL"><link rel=stylesheet href=URL><body background=URL onload="document.body.append('ran')">
          <style>@import url(URL); b { color: rgb(0, 128, 0); background: url(URL) }</style><script>document.write('ran')</script>
          <b>Offer</b><img src=URL onerror="document.body.append('ran')"><iframe src=URL></iframe><a href=URL>Buy</a>
          """
              .replace("URL", outside.url("/seen"));
      tab.signedInAt(
          "/messages/"
              + Inbox.create()
                  .receive(Inbox.mail(html, "Content-Type: text/html"))
                  .at("/message/id"));

      Locator mail = page.frameLocator("iframe").locator("body");
      mail.getByText("Buy").click();

      assertThat(mail)
          .hasText(
              "OfferBuy",
              new com.microsoft.playwright.assertions.LocatorAssertions.HasTextOptions()
                  .setUseInnerText(true));
      assertThat(mail.locator("b")).hasCSS("color", "rgb(0, 128, 0)");
      Assertions.assertThat(outside.calls("/seen")).isEmpty();
    }
  }
}
