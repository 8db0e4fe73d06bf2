package dev.switchboard.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.switchboard.harness.Consumed;
import dev.switchboard.harness.Http;
import dev.switchboard.harness.Meta;
import dev.switchboard.harness.Node;
import dev.switchboard.harness.TelegramBot;
import dev.switchboard.harness.Updates;
import dev.switchboard.harness.WhatsAppNumber;
import java.net.http.HttpRequest;
import java.time.Instant;
import java.util.Base64;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A running node, with the calls that customers and stubs make on it before and after an upgrade.
 */
final class Site implements AutoCloseable {
  static final String PROFILE = "shop";
  static final String MAIL_SECRET = "stored-mail-secret";

  final Surroundings around;
  final Facts facts;
  final Node node;
  final Http http;
  final Consumed kafka;
  final WhatsAppNumber whatsApp;
  final TelegramBot telegram;

  Site(Surroundings around, Facts facts, Node node) {
    this.around = around;
    this.facts = facts;
    this.node = node;
    http = node.http();
    kafka = new Consumed(node);
    whatsApp = new WhatsAppNumber(http, kafka, PROFILE, "100200300", "stored-app-secret");
    telegram = new TelegramBot(http, kafka, PROFILE);
  }

  /** The harness counts its ids from 1 in every run, so they would repeat the stored ones. */
  static String whatsAppItem(String members) {
    return "{'id':'wamid.%s','timestamp':'%d',%s}"
        .formatted(UUID.randomUUID(), Instant.now().getEpochSecond(), members);
  }

  static String text(String from, String words) {
    return "'from':'" + from + "','type':'text','text':{'body':'" + words + "'}";
  }

  static String quoting(String messageId) {
    return ",'context':{'id':'" + messageId + "'}";
  }

  /** Headers given here come first, and so win. */
  static String mail(String body, String... headers) {
    return Stream.concat(
            Stream.of(headers),
            Stream.of(
                "From: Ann <ann@example.com>",
                "To: help@shop.example",
                "Subject: Order 1042",
                "Message-ID: <" + UUID.randomUUID() + "@example.com>"))
        .collect(Collectors.joining("\r\n", "", "\r\n\r\n" + body));
  }

  Http.Answer postWhatsApp(String item) {
    return whatsApp.postValue(Meta.list("messages", item));
  }

  Http.Answer postMail(String mail) {
    return Http.send(
        http.anonymous("/webhooks/email/" + PROFILE + "/raw")
            .header(
                "Authorization",
                "Basic "
                    + Base64.getEncoder().encodeToString(("any:" + MAIL_SECRET).getBytes(UTF_8)))
            .POST(HttpRequest.BodyPublishers.ofString(mail)));
  }

  /** Each of these three posts a new message, and gives its log entry. */
  Http.Answer receiveWhatsApp(String members) {
    postWhatsApp(whatsAppItem(members)).expectReceipt(1, 0, 0);
    return newest("whatsapp");
  }

  Http.Answer receiveTelegram(long id, String chat, String members) {
    telegram
        .post(Updates.numbered(id, Updates.of("message", chat, id, members)))
        .expectReceipt(1, 0, 0);
    return newest("telegram");
  }

  Http.Answer receiveMail(String mail) {
    postMail(mail).expectReceipt(1, 0, 0);
    return newest("email");
  }

  /** It passes over statuses, which the node logs whenever a send ends. */
  Http.Answer newest(String channel) {
    JsonNode entry =
        http.get("/messages?profile=" + PROFILE + "&channel=" + channel)
            .expect(200)
            .json()
            .path("items")
            .valueStream()
            .filter(one -> !one.hasNonNull("status"))
            .findFirst()
            .orElseThrow();
    return http.get("/messages/" + entry.path("id").asText()).expect(200);
  }

  /** Has the test compare the new build's answer at this path with the release's. */
  void remember(String path) {
    facts.all().withObjectProperty("answers").set(path, http.get(path).expect(200).json());
  }

  /** Once Kafka has its records, a log entry's explanation no longer changes. */
  Http.Answer remember(Http.Answer entry) {
    kafka.settled(record -> false);
    remember("/messages/" + entry.at("/id"));
    return entry;
  }

  Http.Answer postOnce(String path, String idempotencyKey, String singleQuoted) {
    return Http.send(
        http.api(path)
            .header("Content-Type", "application/json")
            .header("Idempotency-Key", idempotencyKey)
            .POST(HttpRequest.BodyPublishers.ofString(Http.json(singleQuoted))));
  }

  @Override
  public void close() {
    kafka.close();
    node.kill();
  }
}
