package dev.switchboard.provider.email.imap;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.provider.email.Inbox.mail;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.sun.net.httpserver.HttpServer;
import dev.switchboard.harness.Wait;
import dev.switchboard.provider.email.Inbox;
import dev.switchboard.provider.email.Letter;
import dev.switchboard.provider.email.Mails;
import jakarta.mail.Flags;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** From a real IMAP server to a Kafka consumer. The tests mostly wait, so they run side by side. */
class ImapIT {
  private static final String PASSWORD = "imap-hunter2";

  private final GreenMail server =
      new GreenMail(new ServerSetup[] {onLoopback("imap"), onLoopback("imaps")});
  private final Inbox inbox = Inbox.create();
  private GreenMailUser user;
  private MailFolder folder;
  private Line line;

  @BeforeEach
  void createMailbox() throws Exception {
    server.start();
    user = server.setUser(inbox.name() + "@shop.example", inbox.name(), PASSWORD);
    folder = server.getManagers().getImapHostManager().createMailbox(user, "Orders");
    line = new Line(server.getImap().getPort());
  }

  @AfterEach
  void stopReading() throws Exception {
    HTTP.delete(inbox.profile());
    line.close();
    server.stop();
  }

  private static ServerSetup onLoopback(String protocol) {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", protocol);
    setup.setServerStartupTimeout(60_000);
    return setup;
  }

  private void connect(String fields) {
    inbox.save(
        "'imap':{'host':'127.0.0.1','port':%d,'security':'none','folder':'Orders','username':'%s','password':'%s',%s}"
            .formatted(line.port(), inbox.name(), PASSWORD, fields));
  }

  private long deliver(String raw, Duration age, Flags flags) throws Exception {
    var message = new MimeMessage(null, new ByteArrayInputStream(raw.getBytes(ISO_8859_1)));
    return folder.appendMessage(message, flags, Date.from(Instant.now().minus(age)));
  }

  private long deliver(String raw) throws Exception {
    return deliver(raw, Duration.ZERO, new Flags());
  }

  private void awaitTexts(String... texts) {
    Wait.until("the mail", () -> inbox.log("&parked=false").size() >= texts.length);
    assertThat(inbox.texts()).containsExactly(texts);
  }

  /** A connection's first IDLE only asks whether the server takes it. */
  private void awaitIdle() {
    Wait.until("IDLE", () -> line.sent("IDLE") > 1);
  }

  private void awaitError(String words) {
    Wait.until(words, () -> HTTP.get(inbox.profile()).at("/reader/last_error").contains(words));
  }

  @Test
  @Execution(CONCURRENT)
  void unreadMailIsTakenAndNewMailIsAnnouncedByIdle() throws Exception {
    deliver(mail("dealt with"), Duration.ofDays(1), new Flags(Flags.Flag.SEEN));
    long unread = deliver(mail("waiting"), Duration.ofDays(1), new Flags());
    connect("'poll_seconds':1500");
    awaitIdle();
    Letter letter = new Letter("big@x", Inbox.ADDRESS, new byte[1_500_000]);
    new Random(1).nextBytes(letter.file());
    deliver(new String(letter.raw(), ISO_8859_1), Duration.ZERO, new Flags(Flags.Flag.SEEN));

    awaitTexts("waiting", Letter.REPLY);
    assertThat(Inbox.file(inbox.lastEvent().message().at("/attachments/0")))
        .isEqualTo(letter.file());
    assertThat(folder.getMessage(unread).isSet(Flags.Flag.SEEN)).isFalse();
    String shown = HTTP.get(inbox.profile()).text();
    assertThat(shown).contains("\"state\":\"listening\"").doesNotContain(PASSWORD);
    HTTP.put(inbox.profile(), shown).expect(200);
  }

  @Test
  @Execution(CONCURRENT)
  void pollingFetchesTheNewestMailOnlyOnce() throws Exception {
    deliver(mail("one"));
    connect("'idle':false,'poll_seconds':1");
    Wait.until("two looks", () -> line.sent("EXAMINE") > 1);
    deliver(mail("two"));
    awaitTexts("one", "two");
    assertThat(line.sent("BODY.PEEK[]")).isEqualTo(2);
    assertThat(line.sent("IDLE")).isZero();
  }

  @ParameterizedTest
  @Execution(CONCURRENT)
  @ValueSource(booleans = {false, true})
  void aServerThatLacksOrRefusesIdleIsPolled(boolean announcesIdle) throws Exception {
    line.toClient = text -> announcesIdle ? text : text.replace(" IDLE", "");
    line.toServer = text -> text.replace(" IDLE", " UNKNOWN");
    connect("'poll_seconds':1");
    Wait.until("polling", () -> HTTP.get(inbox.profile()).at("/reader/state").equals("polling"));
    deliver(mail("one"));
    awaitTexts("one");
    assertThat(line.sent(" IDLE")).isEqualTo(announcesIdle ? 1 : 0);
  }

  @Test
  @Execution(CONCURRENT)
  void readingGoesOnAfterADropOrAnEditWithOneConnection() throws Exception {
    connect("'poll_seconds':1500");
    awaitIdle();
    line.drop();
    deliver(mail("one"));
    awaitTexts("one");
    connect("'poll_seconds':1400");
    Wait.until("the third login", () -> line.sent("LOGIN") + line.sent("AUTHENTICATE") >= 3);
    deliver(mail("two"));
    awaitTexts("one", "two");
    assertThat(line.sent("BODY.PEEK[]")).isEqualTo(2);
    assertThat(line.clients).hasSize(1);
    inbox.save();
    Wait.until("no connection", line.clients::isEmpty);
  }

  @Test
  @Execution(CONCURRENT)
  void aLineThatGoesSilentIsReplaced() throws Exception {
    connect("'poll_seconds':1");
    awaitIdle();
    line.silence();
    deliver(mail("one"));
    awaitTexts("one");
  }

  @Test
  @Execution(CONCURRENT)
  void aNewUidValidityLosesAndRepeatsNothing() throws Exception {
    String kept = mail("one");
    deliver(kept);
    deliver(mail("two"));
    connect("'idle':false,'poll_seconds':1");
    awaitTexts("one", "two");
    long validity = folder.getUidValidity();
    // GreenMail takes UIDVALIDITY from the clock, in seconds.
    Wait.until("the next second", () -> Instant.now().getEpochSecond() > validity);
    var host = server.getManagers().getImapHostManager();
    host.deleteMailbox(user, "Orders");
    folder = host.createMailbox(user, "Orders");
    assertThat(deliver(mail("three"), Duration.ofDays(400), new Flags())).isEqualTo(1);
    deliver(kept);
    deliver(mail("four"));
    awaitTexts("one", "two", "three", "four");
  }

  @Test
  @Execution(CONCURRENT)
  void mailThatCannotBeReadOrFetchedIsParkedAndHoldsUpNoOther() throws Exception {
    deliver(Mails.withParts(1001));
    deliver(mail("never handed over"));
    deliver(mail("a\203b", "Content-Type: text/plain; charset=gb2312"));
    deliver(mail("last"));
    line.dropsOn = command -> command.contains("FETCH 2 (BODY.PEEK[]");
    connect("'poll_seconds':1");
    Wait.until("all four", () -> inbox.log("").size() == 4);
    assertThat(inbox.texts()).hasSize(2).endsWith("last");
    assertThat(inbox.log("&parked=true").toString()).contains("limit of 1000", "UID 2");

    String note = inbox.log("&parked=true").at("/0/id").asText();
    assertThat(HTTP.post("/messages/" + note + "/retry", "").expect(422).text())
        .contains("asked for again");
    line.dropsOn = command -> false;
    Wait.until("the missed mail", () -> inbox.log("").size() == 5);
    assertThat(inbox.texts()).endsWith("last", "never handed over");
  }

  @Test
  @Execution(CONCURRENT)
  void aProfileThatIsMadeAgainStartsAfresh() throws Exception {
    deliver(mail("old"), Duration.ofDays(1), new Flags());
    connect("'existing':'none'");
    awaitIdle();
    HTTP.delete(inbox.profile()).expect(204);
    Wait.until("no connection", line.clients::isEmpty);
    connect("'existing':'all'");
    awaitTexts("old");
  }

  @Test
  @Execution(CONCURRENT)
  void aSandboxHasNoReader() {
    inbox.save(
        "'sandbox':true,'imap':{'host':'127.0.0.1','port':%d,'username':'u','password':'p'}"
            .formatted(line.port()));
    assertThat(HTTP.get(inbox.profile()).json().has("reader")).isFalse();
  }

  @Test
  @Execution(CONCURRENT)
  void aTokenAnswerThatStallsShowsOnTheProfile() throws Exception {
    HttpServer tokens =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    tokens.createContext(
        "/token",
        exchange -> {
          exchange.sendResponseHeaders(200, 100);
          exchange.getResponseBody().flush();
        });
    tokens.start();
    try {
      connect(
          "'oauth2':{'token_url':'http://127.0.0.1:%d/token','client_id':'c','refresh_token':'r'}"
              .formatted(tokens.getAddress().getPort()));
      awaitError("did not answer within");
    } finally {
      tokens.stop(0);
    }
  }

  @Test
  @Execution(CONCURRENT)
  void aRefusedLoginAndAnUntrustedCertificateShowOnTheProfile() {
    user.setPassword("changed");
    connect("'poll_seconds':1");
    awaitError("refused the login");
    inbox.save(
        "'imap':{'host':'127.0.0.1','port':%d,'username':'u'}"
            .formatted(server.getImaps().getPort()));
    awaitError("certification path");
    inbox.save(
        "'imap':{'host':'127.0.0.1','port':%d,'security':'starttls','username':'u'}"
            .formatted(line.port()));
    awaitError("STARTTLS");
  }

  @Test
  @Execution(CONCURRENT)
  void aRefusedAccessTokenIsRefreshedWithTheNewestRefreshToken() throws Exception {
    List<String> requests = new CopyOnWriteArrayList<>();
    HttpServer tokens =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    tokens.createContext(
        "/token",
        exchange -> {
          requests.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          String answer =
              "{\"access_token\":\"access-%d\",\"refresh_token\":\"refresh-%d\",\"expires_in\":3600}";
          exchange.sendResponseHeaders(200, 0);
          exchange
              .getResponseBody()
              .write(answer.formatted(requests.size(), requests.size()).getBytes(UTF_8));
          exchange.close();
        });
    tokens.start();
    try {
      String oauth2 =
          "'oauth2':{'token_url':'http://127.0.0.1:%d/token','client_id':'c','refresh_token':'typed'}"
              .formatted(tokens.getAddress().getPort());
      user.setPassword("access-2");
      deliver(mail("one"));
      connect(oauth2);
      awaitTexts("one");
      user.setPassword("access-3");
      connect(oauth2 + ",'poll_seconds':1");
      Wait.until("a third token", () -> requests.size() == 3);
      deliver(mail("two"));
      awaitTexts("one", "two");
      user.setPassword("access-4");
      connect(oauth2.replace("typed", "retyped"));
      Wait.until("a fourth token", () -> requests.size() == 4);
      assertThat(line.sent("XOAUTH2")).isPositive();
      assertThat(requests)
          .extracting(form -> form.replaceAll(".*refresh_token=", ""))
          .containsExactly("typed", "refresh-1", "refresh-2", "retyped");
    } finally {
      tokens.stop(0);
    }
  }
}
