package dev.switchboard.provider.email;

import static dev.switchboard.harness.Shared.HTTP;
import static dev.switchboard.harness.Shared.KAFKA;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Published;
import dev.switchboard.harness.Shared;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An email profile of a test's own on the shared node, with the calls that are made on it. */
public record Inbox(String name) {
  public static final String ADDRESS = "help@shop.example";
  public static final String SECRET = "inbox:secret";

  /** More fields are given as single-quoted JSON members. */
  public static Inbox create(String... fields) {
    return new Inbox(Shared.uniqueName("mail")).save(fields);
  }

  /** A mail from Ann. Headers given here come first, and so win. */
  public static String mail(String body, String... headers) {
    Stream<String> usual =
        Stream.of(
            "From: Ann <ann@example.com>",
            "To: " + ADDRESS,
            "Subject: Order",
            "Message-ID: <" + UUID.randomUUID() + "@example.com>");
    return Stream.concat(Stream.of(headers), usual)
        .collect(Collectors.joining("\r\n", "", "\r\n\r\n" + body));
  }

  public Inbox save(String... fields) {
    String usual =
        "'address':'%s','webhook_secret':'%s','mailgun_signing_key':'%s'"
            .formatted(ADDRESS, SECRET, Letter.MAILGUN_KEY);
    Http.Answer answer =
        HTTP.put(
            profile(),
            Stream.concat(Stream.of(usual), Stream.of(fields))
                .collect(Collectors.joining(",", "{", "}")));
    assertThat(answer.status()).as(answer::text).isIn(200, 201);
    return this;
  }

  public String profile() {
    return "/profiles/email/" + name;
  }

  public String thread(String sessionuuid) {
    return "/conversations/email/" + name + "/" + sessionuuid;
  }

  public void stubSession(String sessionuuid, String stubref) {
    HTTP.put(thread(sessionuuid) + "/stubsession", "{'stubref':'" + stubref + "'}").expect(200);
  }

  public HttpRequest.Builder request(
      String route, String password, HttpRequest.BodyPublisher body) {
    return HTTP.anonymous("/webhooks/email/" + name + "/" + route)
        .header(
            "Authorization",
            "Basic " + Base64.getEncoder().encodeToString(("any:" + password).getBytes(UTF_8)))
        .POST(body);
  }

  public Http.Answer post(String route, byte[] body) {
    return Http.send(request(route, SECRET, HttpRequest.BodyPublishers.ofByteArray(body)));
  }

  public Http.Answer post(String mail) {
    return post("raw", mail.getBytes(UTF_8));
  }

  /** Posts a raw mail, expects it to be accepted, and gives its event. */
  public Published receive(String mail) {
    post(mail).expectReceipt(1, 0, 0);
    return lastEvent();
  }

  public Published lastEvent() {
    List<Published> events = events();
    return events.get(events.size() - 1);
  }

  /** In the order of acceptance. */
  public List<Published> events() {
    return records(false);
  }

  public List<Published> actions() {
    return records(true);
  }

  public List<String> texts() {
    return events().stream().map(event -> event.at("/message/text")).toList();
  }

  public JsonNode log(String filters) {
    return HTTP.get("/messages?channel=email&profile=" + name + filters)
        .expect(200)
        .json()
        .path("items");
  }

  public static byte[] file(JsonNode attachment) {
    return HTTP.get("/files/" + attachment.path("fileuuid").asText()).expect(200).response().body();
  }

  private List<Published> records(boolean actions) {
    return KAFKA
        .settled(
            record ->
                record.isAction() == actions
                    && record.message().path("profile").asText().equals(name))
        .stream()
        .sorted(Comparator.comparing(record -> record.message().path("id").asText()))
        .toList();
  }
}
