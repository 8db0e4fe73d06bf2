package dev.switchboard.console;

import static dev.switchboard.harness.Shared.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.switchboard.harness.Http;
import dev.switchboard.harness.Operator;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import dev.switchboard.harness.WhatsAppNumber;
import dev.switchboard.message.Fingerprint;
import dev.switchboard.provider.email.Inbox;
import java.net.http.HttpRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleAccessIT {
  private final Operator operator = Operator.of(Shared.NODE);

  private static Http.Answer signIn(String... fields) {
    return Http.send(Operator.posting(HTTP.anonymous("/console/login"), fields));
  }

  /** One of each kind of page, fragment, file and form that can be reached from these pages. */
  private Map<String, String> crawl(String... starts) {
    Map<String, String> byKind = new TreeMap<>();
    Deque<String> open = new ArrayDeque<>(Stream.of(starts).map(path -> "GET " + path).toList());
    Set<String> given = new HashSet<>(open);
    while (!open.isEmpty()) {
      String request = open.remove();
      String kind =
          request
              .replaceAll("\\?.*", "")
              .replaceAll("[0-9a-f-]{36}", "{id}")
              .replaceAll("(whatsapp|telegram|email)/[^/]+", "$1/{name}");
      boolean isStart = given.remove(request);
      boolean isNew = byKind.putIfAbsent(kind, request) == null;
      if ((isStart || isNew) && request.startsWith("GET")) {
        Http.Answer answer = operator.get(request.substring(4));
        assertThat(answer.status()).as(request).isIn(200, 303);
        for (Element element : Jsoup.parse(answer.text()).select("*")) {
          Stream.of("href", "src", "hx-get", "hx-post")
              .filter(
                  name ->
                      element.attr(name).startsWith("/console")
                          && !element.attr(name).contains("/assets/"))
              .forEach(
                  name ->
                      open.add((name.equals("hx-post") ? "POST " : "GET ") + element.attr(name)));
        }
      }
    }
    return byKind;
  }

  @Test
  void withoutSigningInNothingGivesAnyData() {
    Inbox inbox = Inbox.create();
    Published mail =
        inbox.receive(
            Inbox.mail(
                String.join(
                    "\r\n",
                    "--b",
                    "Content-Type: text/html",
                    "",
                    "<p>Hi",
                    "--b",
                    "Content-Disposition: attachment; filename=a.bin",
                    "",
                    "bytes",
                    "--b--",
                    ""),
                "Content-Type: multipart/mixed; boundary=b"));
    Map<String, String> requests =
        crawl(
            "/console/messages/" + mail.at("/message/id"),
            "/console/simulator/whatsapp/demo",
            "/console");
    assertThat(requests)
        .hasSizeGreaterThan(25)
        .containsKeys(
            "GET /console/files/{id}",
            "GET /console/messages/{id}/html",
            "GET /console/messages/{id}/records/0",
            "POST /console/simulator/whatsapp/{name}/customer");

    for (String request : requests.values()) {
      String[] parts = request.split(" ", 2);
      for (String cookie : List.of("other=1", "switchboard_session=" + "0".repeat(64))) {
        Supplier<HttpRequest.Builder> anonymous =
            () ->
                HTTP.anonymous(parts[1])
                    .header("Cookie", cookie)
                    .method(parts[0], HttpRequest.BodyPublishers.noBody());
        Http.Answer page = Http.send(anonymous.get());
        Http.Answer fragment = Http.send(anonymous.get().header("HX-Request", "true"));
        assertThat(page.header("Location")).as(request).startsWith("/console/login");
        assertThat(fragment.header("HX-Redirect")).as(request).isEqualTo("/console/login");
        assertThat(page.text() + fragment.text()).as(request).isEmpty();
      }
    }
  }

  @Test
  void theCookieOpensTheConsoleAloneAndSigningOutEndsIt() {
    Http.Answer answer = signIn("key", Shared.NODE.apiKey()).expect(303);
    assertThat(answer.header("Set-Cookie"))
        .containsIgnoringCase("HttpOnly")
        .contains("SameSite=Lax", "Path=/console")
        .doesNotContain(Shared.NODE.apiKey());
    Http.send(HTTP.anonymous("/api/v1/messages").header("Cookie", operator.cookie())).expect(401);
    Http.send(HTTP.anonymous("/console/../api/v1/messages").header("Cookie", operator.cookie()))
        .expect(401);

    operator.follow("/logout");

    operator.get("/messages").expect(303);
  }

  @ParameterizedTest
  @CsvSource({"/console/messages,303", "/console%2Fmessages;x,404"})
  void theApiKeyOpensNoPage(String path, int status) {
    Http.send(HTTP.anonymous(path).header("Authorization", "Bearer " + Shared.NODE.apiKey()))
        .expect(status);
  }

  @Test
  void aMethodWithoutACsrfCheckReachesNoResource() {
    Http.send(operator.request("/messages").method("OPTIONS", HttpRequest.BodyPublishers.noBody()))
        .expect(404);
  }

  @ParameterizedTest
  @CsvSource({
    "/console;x/messages,404",
    "/console/..;x/api/v1/messages,404",
    "/console/assets/..;x/messages,404",
    "/;x/console/messages,401"
  })
  void aMatrixParameterLeadsPastNoCheck(String path, int status) {
    Http.send(HTTP.anonymous(path).header("Cookie", operator.cookie())).expect(status);
  }

  @ParameterizedTest
  @CsvSource({
    "console.css,text/css,channels.css",
    "channels.css,text/css,.s-whatsapp { --tone: #22a559",
    "console.js,javascript,htmx:responseError",
    "htmx.js,javascript,var htmx",
    "icon.svg,image/svg+xml,<svg"
  })
  void theAssetsAreOpenAndAlwaysRevalidated(String name, String type, String content) {
    Http.Answer answer = Http.send(HTTP.anonymous("/console/assets/" + name)).expect(200);

    assertThat(answer.header("Content-Type")).contains(type);
    assertThat(answer.header("Cache-Control")).isEqualTo("no-cache");
    assertThat(answer.text()).contains(content);
  }

  @Test
  void aSignInNeedsAKeyAndTakesOnlyASmallForm() {
    assertThat(signIn("key", "").expect(401).text()).contains("not the API key");
    signIn("key", Shared.NODE.apiKey(), "next", "x".repeat(9 << 10)).expect(413);
    signIn("key", Shared.NODE.apiKey()).expect(303);
  }

  @Test
  void aSendersHtmlAndBytesAreSandboxed() {
    Published mail = Inbox.create().receive(Inbox.mail("<p>Hi", "Content-Type: text/html"));
    Http.Answer html = operator.get("/messages/" + mail.at("/message/id") + "/html").expect(200);
    Http.Answer raw = operator.get("/messages/" + mail.at("/message/id") + "/raw").expect(200);

    assertThat(List.of(html, raw))
        .allMatch(answer -> answer.header("Content-Security-Policy").startsWith("sandbox;"));
    assertThat(html.header("X-Frame-Options")).isEqualTo("SAMEORIGIN");
    assertThat(raw.header("Content-Type")).isEqualTo("application/octet-stream");
    assertThat(raw.header("Content-Disposition")).startsWith("attachment;");
    assertThat(raw.text()).contains("<p>Hi");
  }

  @Test
  void errorPagesSayWhatIsWrong() {
    assertThat(operator.get("/nowhere").text()).contains("no such page", "Sign out");
    assertThat(operator.get("/messages/not-an-id").text()).contains("no valid id");
    assertThat(operator.submit("/messages").expect(404).at("/detail")).contains("no such page");
    assertThat(Http.send(Operator.posting(operator.request("/logout"), "csrf", "x")).text())
        .contains("<h1>Forbidden", "not from this session");
  }

  @Test
  void aSessionExpires() {
    Shared.NODE
        .postgres()
        .execute(
            "update console_session set expires_at = now() where id = '"
                + Fingerprint.of(operator.cookie().split("=", 2)[1], Shared.NODE.apiKey())
                + "'");

    operator.get("/messages").expect(303);
  }

  @Test
  void aWrongKeyIsRefusedAndThoseBesideItAreNotLookedAt() {
    List<Http.Answer> answers =
        IntStream.range(0, 6)
            .mapToObj(
                i ->
                    Http.sendAsync(
                        Operator.posting(HTTP.anonymous("/console/login"), "key", "wrong")))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();

    assertThat(answers)
        .allMatch(answer -> answer.header("Set-Cookie") == null)
        .extracting(Http.Answer::status)
        .containsOnly(401, 429);
    signIn("key", Shared.NODE.apiKey()).expect(303);
  }

  @Test
  void aSharedLinkLeadsOnAfterTheSignInButNeverToAnotherSite() {
    String asked = "/console/messages?q=a%2Bb&route=parked";
    Document form =
        Jsoup.parse(
            Http.send(HTTP.anonymous(Http.send(HTTP.anonymous(asked)).header("Location"))).text());

    assertThat(
            signIn("key", Shared.NODE.apiKey(), "next", form.expectFirst("[name=next]").val())
                .header("Location"))
        .isEqualTo(asked);
    assertThat(
            signIn("key", Shared.NODE.apiKey(), "next", "//other.example/console")
                .header("Location"))
        .isEqualTo("/console");
  }

  @Test
  void aFormFromElsewhereOrWithoutItsTokenChangesNothing() {
    WhatsAppNumber number = WhatsAppNumber.create();
    String deletion = number.profile() + "/delete";
    String token = operator.formToken();

    Http.send(Operator.posting(operator.request(deletion), "other", "field")).expect(403);
    Http.send(
            Operator.posting(
                operator.request(deletion), "csrf", Operator.of(Shared.NODE).formToken()))
        .expect(403);
    Http.send(
            Operator.posting(
                operator.request(deletion).header("Origin", "http://127.0.0.1:1"), "csrf", token))
        .expect(403);
    Http.send(
            Operator.posting(
                operator.request(deletion).header("Sec-Fetch-Site", "same-site"), "csrf", token))
        .expect(403);
    Http.send(
            Operator.posting(
                HTTP.anonymous("/console/login").header("Origin", "https://other.example"),
                "key",
                Shared.NODE.apiKey()))
        .expect(403);
    HTTP.get(number.profile()).expect(200);

    Http.send(
            Operator.posting(
                operator.request(deletion).header("Origin", Shared.NODE.url()), "csrf", token))
        .expect(303);
    HTTP.get(number.profile()).expect(404);
  }

  @ParameterizedTest
  @CsvSource({
    "/login,200",
    "/messages,200",
    "/nowhere,404",
    "/messages/not-an-id,404",
    "/messages?before=x,400",
    "/messages?q=a.*.b,400",
    "/messages?q=%00,200",
    "/messages?until=x,400",
    "/profiles/fax,404",
    "/profiles/email/%00,404",
    "/simulator/whatsapp/demo?from=082,400",
    "/deliveries?status=x,400"
  })
  void everyAnswerIsAPageUnderTheStrictPolicy(String path, int status) {
    Http.Answer answer = operator.get(path).expect(status);

    assertThat(answer.header("Content-Type")).startsWith("text/html");
    assertThat(answer.header("Content-Security-Policy"))
        .contains("default-src 'none'", "frame-ancestors 'none'")
        .doesNotContain("unsafe", "*", "http");
    assertThat(answer.header("Cache-Control")).isEqualTo("no-store");
  }

  @Test
  void aFormPastTheLimitIsRefusedWithTheLimit() {
    assertThat(
            operator
                .submit(
                    "/simulator/email/demo/customer",
                    "from",
                    "ann@example.com",
                    "raw",
                    "x".repeat(2 << 20))
                .at("/detail"))
        .contains("1 MB");
  }
}
